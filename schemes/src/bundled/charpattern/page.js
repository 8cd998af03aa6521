import { dotPad } from "../dots/pad.js";

const { element } = cyoa;
const PAUSE_MILLISECONDS = 150;

cyoa.onView((/** @type {{labels: string, wanted: number, suggested: string | null}} */ { labels, wanted, suggested }) => {
  /** @type {string[]} */
  const picks = [];
  const pad = dotPad({ labels, columns: 5, reach: 0.5, pause: PAUSE_MILLISECONDS, onDot });
  const progress = cyoa.progress(wanted);
  const submit = element("button", { class: "primary" }, "Continue");
  const type = suggested ? "text" : "password";
  const field = element("input", { type, autocomplete: "off", autocapitalize: "none", spellcheck: "false" });
  const typing = element("div", { class: "typing" }, element("label", {}, "Or type it", field));

  /** Why a dot cannot come next, if it cannot. @param {string} label */
  function objection(label) {
    if (picks.length === wanted) return "That is enough. Press Continue.";
    if (!labels.includes(label)) return "Use 0 to 9 and a to y.";
    if (suggested && label !== suggested[picks.length]) return `The next one is ${suggested[picks.length]}.`;
    if (picks.includes(label)) return "You have that one already.";
  }

  /** @param {string} label */
  function onDot(label) {
    if (label === picks.at(-1)) return [];
    const remark = objection(label);
    if (!remark) picks.push(label);
    update(remark);
    return remark ? [] : [label];
  }

  function readField() {
    let remark;
    picks.length = 0;
    for (const label of field.value.toLowerCase().replace(/\s/g, "")) {
      remark = objection(label);
      if (remark) break;
      picks.push(label);
    }
    update(remark);
  }

  /** @param {string} [remark] */
  function update(remark) {
    if (field.value !== picks.join("")) field.value = picks.join("");
    progress.set(picks.length, remark);
    submit.disabled = picks.length < wanted;
    if (suggested) pad.keep(picks);
    cyoa.setUndo(picks.length > 0 ? undo : null);
  }

  function undo() {
    picks.pop();
    update();
  }

  // A phone's keyboard loses its place if the text changes in the middle of a word.
  field.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || readField());
  field.addEventListener("compositionend", readField);
  field.addEventListener("keydown", (event) => event.key === "Enter" && submit.click());
  submit.addEventListener("click", () => cyoa.send({ dots: picks.join("") }));
  document.body.replaceChildren(pad.element, typing, element("div", { class: "bar" }, progress.element, submit));
  if (suggested) {
    const shuffle = element("button", { id: "shuffle" }, "Shuffle");
    shuffle.addEventListener("click", () => cyoa.send({ action: "shuffle" }));
    const spelt = element("strong", {}, [...suggested].join(" "));
    document.body.prepend(element("div", { class: "bar suggestion" }, element("p", {}, "Yours: ", spelt), shuffle));
    shuffle.setAttribute("aria-describedby", (spelt.id = "spelt"));
    pad.suggest([...suggested]);
  }
  update();
});
