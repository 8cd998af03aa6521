// A double click sends a form once. Twice would cost two guesses, or be answered with "out of date".

let isSent = false;

addEventListener("submit", () => (isSent = true));
addEventListener("click", (event) => {
  if (isSent && event.detail > 1) event.preventDefault();
});
