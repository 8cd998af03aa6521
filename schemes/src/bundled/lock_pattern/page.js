import { dotPad } from "../dots/pad.js";

const { element } = cyoa;
const SIDE = 3;
/** Small enough for a line from a corner to a far side to slip between two dots. */
const REACH = 0.3;

cyoa.onView((/** @type {{labels: string, fewest: number, creating: boolean}} */ { labels, fewest, creating }) => {
  /** What each move took, so that Undo also gives back a dot that was only crossed. @type {string[][]} */
  const moves = [];
  const pad = dotPad({ labels, columns: SIDE, reach: REACH, pause: 0, onDot });
  const status = element("p", { class: "count", role: "status" });
  const submit = element("button", { class: "primary" }, "Continue");

  /** @param {string} first @param {string} second */
  function halfway(first, second) {
    const [from, to] = [labels.indexOf(first), labels.indexOf(second)];
    const [rows, columns] = [Math.floor(from / SIDE) + Math.floor(to / SIDE), (from % SIDE) + (to % SIDE)];
    return rows % 2 === 0 && columns % 2 === 0 ? [labels[(from + to) / 2]] : [];
  }

  /** @param {string} label */
  function onDot(label) {
    const taken = moves.flat();
    const last = taken.at(-1);
    if (taken.includes(label)) return [];
    const move = [...(last ? halfway(last, label) : []), label].filter((dot) => !taken.includes(dot));
    moves.push(move);
    update();
    return move;
  }

  function update() {
    const taken = moves.flat();
    submit.disabled = taken.length < fewest;
    status.textContent = submit.disabled ? `${taken.length} of at least ${fewest} dots` : `${taken.length} dots`;
    // Someone who is making up a pattern needs to see it.
    if (creating) pad.keep(taken);
    cyoa.setUndo(moves.length > 0 ? undo : null);
  }

  function undo() {
    moves.pop();
    update();
  }

  submit.addEventListener("click", () => cyoa.send({ dots: moves.flat().join("") }));
  document.body.replaceChildren(pad.element, element("div", { class: "bar" }, status, submit));
  update();
});
