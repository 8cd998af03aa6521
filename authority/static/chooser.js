// A rating's explanation opens by tap on its own. This adds hover and focus, and Escape to close.

const HOVER_DELAY_MILLISECONDS = 300;
const ratings = [...document.querySelectorAll("details")].filter((details) => details.matches(".rating"));

/** @param {HTMLDetailsElement | null} chosen */
const openOnly = (chosen) => ratings.forEach((rating) => (rating.open = rating === chosen));

/**
 * An explanation opens upwards, which can be off the screen. Hover does without this: it must not move the page.
 * @param {HTMLDetailsElement} rating
 */
function openInSight(rating) {
  openOnly(rating);
  rating.querySelector(".explanation")?.scrollIntoView({ block: "nearest" });
}

for (const rating of ratings) {
  let timer = 0;
  rating.addEventListener("pointerenter", ({ pointerType }) => {
    if (pointerType === "mouse") timer = window.setTimeout(() => openOnly(rating), HOVER_DELAY_MILLISECONDS);
  });
  rating.addEventListener("pointerleave", ({ pointerType }) => {
    clearTimeout(timer);
    if (pointerType === "mouse") rating.open = false;
  });
  rating.addEventListener("focusin", () => {
    if (rating.querySelector(":focus-visible")) openInSight(rating);
  });
  rating.addEventListener("focusout", () => (rating.open = false));
  rating.addEventListener("click", (event) => {
    event.preventDefault();
    // A click must not shut what the hover before it has just opened.
    if (rating.open && event.pointerType !== "mouse") openOnly(null);
    else openInSight(rating);
  });
}

addEventListener("keydown", ({ key }) => key === "Escape" && openOnly(null));
