import { picture, readDrawing, showEditor } from "./editor.js";

/** @typedef {{alias: string, drawing: string | null, placeholder?: number}} DrawingTile */
/** @typedef {{sets: DrawingTile[][], vocabulary: import("./editor.js").Vocabulary}} SetsView */

const REPORT = "Report a picture";

/** @param {SetsView} view */
function showSets({ sets, vocabulary }) {
  const { element } = cyoa;
  /** From set to alias, in the order of answering. @type {Map<number, string>} */
  const picks = new Map();
  /** @type {string | undefined} */
  let report;
  let isReporting = false;

  const submit = element("button", { class: "primary" }, "Continue");
  const reporter = element("button", {}, REPORT);
  const remark = element("p", { class: "hint", role: "status" });
  const markers = sets.map(() => element("span", { class: "marker", role: "status" }));
  // Each follows its grid, so that Tab goes from a pick to the next set. The style puts it on top.
  const headings = markers.map((marker, set) => element("p", { class: "heading", tabindex: "-1" }, `Set ${set + 1}`, marker));

  /** @param {number} set @param {DrawingTile} tile @param {HTMLElement} button */
  function press(set, { alias }, button) {
    if (isReporting) {
      [report, isReporting] = [alias, false];
    } else {
      picks.delete(set);
      picks.set(set, alias);
    }
    cyoa.flash(button);
    // A focus ring left on the picture would show which one was taken.
    headings[set].focus({ preventScroll: true });
    grids[set].querySelectorAll("button").forEach((other, index) => (other.tabIndex = index === 0 ? 0 : -1));
    update();
  }

  const grids = sets.map((tiles, set) => {
    const buttons = tiles.map((tile, index) => {
      const gone = `Taken away ${tile.placeholder}`;
      const face = tile.drawing ? picture(readDrawing(tile.drawing), vocabulary) : gone;
      const button = element("button", { class: "tile", "aria-label": tile.drawing ? `Drawing ${index + 1}` : gone }, face);
      button.addEventListener("click", () => press(set, tile, button));
      return button;
    });
    const grid = cyoa.grid(`Set ${set + 1}`, buttons);
    grid.classList.add("drawings");
    return grid;
  });

  function undo() {
    picks.delete([...picks.keys()][picks.size - 1]);
    update();
  }

  function update() {
    markers.forEach((marker, set) => {
      const words = picks.has(set) ? "✓ Picked" : "Not picked yet";
      if (marker.textContent !== words) marker.textContent = words;
      marker.classList.toggle("answered", picks.has(set));
    });
    submit.disabled = picks.size < sets.length;
    reporter.textContent = isReporting || report ? "Do not report" : REPORT;
    const thanks = report ? "Thank you. Your report is sent when you sign in." : "";
    remark.textContent = isReporting ? "Now press the picture that is rude or unkind." : thanks;
    cyoa.setUndo(picks.size > 0 ? undo : null);
  }

  reporter.addEventListener("click", () => {
    [report, isReporting] = [undefined, !isReporting && !report];
    update();
  });
  submit.addEventListener("click", () => cyoa.send({ picks: sets.map((_, set) => picks.get(set)), report }));

  const sections = sets.map((tiles, set) => {
    const section = element("div", { class: "set" }, grids[set], headings[set]);
    const advice = "If your drawing is missing, pick “Taken away”. Then you can draw new ones.";
    if (tiles.some((tile) => !tile.drawing)) section.append(element("p", { class: "hint" }, advice));
    return section;
  });
  document.body.replaceChildren(...sections, element("div", { class: "bar" }, reporter, submit), remark);
  update();
}

cyoa.onView((view) => (view.sets ? showSets(view) : showEditor(view)));
