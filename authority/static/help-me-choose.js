// Asks the items one by one and times the answers. The server judges them, and only once all are given.

/** Anything quicker is the second half of a double click. */
const MIN_MILLISECONDS = 250;
/** Far past what the server takes for idle, and within what it can read. */
const MAX_MILLISECONDS = 3_600_000;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const items = [.../** @type {HTMLTemplateElement} */ (byId("items")).content.children];
const form = /** @type {HTMLFormElement} */ (byId("result"));
const quiz = byId("quiz");

/** @param {string} shown */
function showOnly(shown) {
  for (const id of ["explanation", "quiz", "ready"]) byId(id).hidden = id !== shown;
  (shown === "quiz" ? quiz : byId("start")).focus();
}

/** @param {HTMLElement} button */
const pressed = (button) => new Promise((resolve) => button.addEventListener("click", resolve, { once: true }));

/** @type {(says: boolean) => void} */
let onAnswer = () => {};

/** @returns {Promise<{ says: boolean, milliseconds: number }>} */
function nextAnswer() {
  const shownAt = performance.now();
  return new Promise((resolve) => {
    onAnswer = (says) => {
      const milliseconds = Math.min(Math.round(performance.now() - shownAt), MAX_MILLISECONDS);
      if (milliseconds >= MIN_MILLISECONDS) resolve({ says, milliseconds });
    };
  });
}

async function run() {
  await pressed(byId("practise"));
  showOnly("quiz");
  const verdict = (await nextAnswer()).says ? "That is right." : "That one was true.";
  byId("feedback").textContent = `${verdict} A polar bear and a snowman are both white. From now on we will not tell you the answers.`;
  showOnly("ready");
  await pressed(byId("start"));
  showOnly("quiz");

  const answers = [];
  for (const item of items) {
    byId("count").textContent = `Question ${answers.length + 1} of ${items.length}`;
    byId("item").replaceChildren(item);
    answers.push({ item: Number(item.getAttribute("data-item")), ...(await nextAnswer()) });
    quiz.querySelector("progress")?.setAttribute("value", String(answers.length));
  }
  form.answers.value = JSON.stringify(answers);
  form.submit();
}

for (const button of quiz.querySelectorAll("button")) {
  button.addEventListener("click", () => onAnswer(button.value === "true"));
  quiz.addEventListener("keydown", ({ key, repeat, ctrlKey, metaKey, altKey }) => {
    const isPlain = !(repeat || ctrlKey || metaKey || altKey);
    if (isPlain && key.toUpperCase() === button.getAttribute("aria-keyshortcuts")) button.click();
  });
}

// A finished quiz that the browser has kept for Back would take no more answers.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

byId("practise").hidden = false;
run();
