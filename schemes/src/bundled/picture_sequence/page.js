import { chosenRow, picker, tileGrid } from "../../pictures/picker.js";

/** @typedef {{tiles: import("../../pictures/picker.js").Tile[], fewest: number, most: number}} Data */

const { element } = cyoa;

/** @param {Data & {chosen: Data["tiles"]}} data */
function create({ tiles, chosen, fewest, most }) {
  const row = chosenRow(most);
  const { pick, update, bar } = picker({
    fewest,
    most,
    repeats: true,
    picks: chosen,
    changed(picks) {
      row.show(picks);
      return picks.length < fewest ? `${picks.length} of at least ${fewest}` : `${picks.length} picked. That will do.`;
    },
  });
  const half = tiles.length / 2;
  const panels = [tileGrid("First panel", tiles.slice(0, half), pick), tileGrid("Second panel", tiles.slice(half), pick)];
  const more = element("button", { id: "more", class: "more" }, "Show other pictures");
  more.addEventListener("click", () => cyoa.send({ action: "more", picks: chosen.map((tile) => tile.alias) }));
  document.body.replaceChildren(element("div", { class: "panels" }, ...panels), more, row.element, bar);
  update();
}

/** @param {Data} data */
function enter({ tiles, fewest, most }) {
  const { pick, update, bar } = picker({ fewest, most, repeats: true, changed: (picks) => `${picks.length} picked` });
  const grid = tileGrid("Pictures", tiles, pick);
  grid.classList.add("sixteen");
  document.body.replaceChildren(grid, bar);
  update();
}

cyoa.onView((data) => (data.chosen ? create(data) : enter(data)));
