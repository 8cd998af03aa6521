// Narrows the chooser to the schemes that have every chosen tag. Without this, all of them show.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const filters = [...byId("filters").querySelectorAll("button")];
const cards = [...document.querySelectorAll("li")].filter((item) => item.matches(".card"));

/** @param {string[]} tags */
function filterBy(tags) {
  for (const filter of filters) filter.ariaPressed = String(tags.includes(filter.value));
  for (const card of cards) card.hidden = !tags.every((tag) => card.querySelector(`[data-tag="${tag}"]`));
  const matches = cards.filter((card) => !card.hidden).length;
  const ways = cards.length === 1 ? "way" : "ways";
  byId("matches").textContent = `Showing ${tags.length > 0 ? `${matches} of ` : ""}${cards.length} ${ways}`;
  byId("no-match").hidden = matches > 0 || tags.length === 0;
  // For coming back from a tutorial. The path is this flow's alone.
  sessionStorage.setItem(location.pathname, tags.join());
}

const chosen = () => filters.filter((filter) => filter.ariaPressed === "true").map((filter) => filter.value);

for (const filter of filters) {
  filter.addEventListener("click", () => {
    filter.ariaPressed = String(filter.ariaPressed !== "true");
    filterBy(chosen());
  });
}

byId("show-all").addEventListener("click", () => {
  filterBy([]);
  filters[0].focus();
});

filterBy(sessionStorage.getItem(location.pathname)?.match(/[a-z-]+/g) ?? []);
