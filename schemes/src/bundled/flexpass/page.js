import { chosenRow, picker, tileGrid } from "../../pictures/picker.js";

/** @typedef {import("../../pictures/picker.js").Tile[]} Tiles */

const { element } = cyoa;

/**
 * A text box with a button. The frame may not have a form, so it sees to Enter itself.
 * @param {string} label @param {string} value @param {string} action @param {(text: string) => void} send
 */
function textBox(label, value, action, send) {
  const plain = { autocomplete: "off", autocapitalize: "none", spellcheck: "false" };
  const input = element("input", { id: "text", value, "aria-describedby": "hint", ...plain });
  const button = element("button", { id: action }, action);
  button.addEventListener("click", () => send(input.value));
  input.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && send(input.value));
  return { label: element("label", { for: "text" }, label), input, button };
}

/** @param {string} name @param {string} value @param {string} hint @param {(text: string) => void} send */
function ask(name, value, hint, send) {
  const { label, input, button } = textBox(name, value, "Continue", send);
  button.classList.add("primary");
  document.body.replaceChildren(label, input, element("p", { id: "hint", class: "hint" }, hint), button);
}

/** It outlasts each view, so that screen readers announce what a search found. */
const found = element("p", { id: "hint", class: "hint", role: "status" });

/** @param {{query: string, remark: string, ideas: string[], tiles: Tiles, chosen: Tiles, wanted: number}} data */
function search({ query, remark, ideas, tiles, chosen, wanted }) {
  /** @param {string} text */
  const send = (text) => cyoa.send({ search: text, picks: chosen.map((tile) => tile.alias) });
  const { label, input, button } = textBox("Search for a picture", query, "Search", send);
  const ideaButtons = ideas.map((idea) => {
    const ideaButton = element("button", { id: `idea-${idea}` }, idea);
    ideaButton.addEventListener("click", () => send(idea));
    return ideaButton;
  });
  const row = chosenRow(wanted);
  const { pick, update, bar } = picker({ fewest: wanted, picks: chosen, changed: row.show });

  for (const child of [...document.body.children]) if (child !== found) child.remove();
  if (!found.isConnected) document.body.append(found);
  found.textContent = remark;
  found.before(label, element("div", { class: "line" }, input, button));
  found.after(
    element("div", { class: "ideas", role: "group", "aria-label": "Ideas to search for" }, ...ideaButtons),
    ...(tiles.length > 0 ? [tileGrid("Pictures found", tiles, pick)] : []),
    row.element,
    bar,
  );
  update();
}

/** @param {{tiles: Tiles, wanted: number}} data */
function enter({ tiles, wanted }) {
  const { pick, update, bar } = picker({ fewest: wanted });
  document.body.replaceChildren(tileGrid("Pictures", tiles, pick), bar);
  update();
}

cyoa.onView((data) => {
  if (data.stage === "phrase") ask("Your phrase", "", data.hint, (phrase) => cyoa.send({ phrase }));
  else if (data.stage === "key") ask("Your text key", data.key, data.hint, (key) => cyoa.send({ key }));
  else if (data.stage === "search") search(data);
  else enter(data);
});
