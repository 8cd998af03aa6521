// The editor. `page.js` follows it in the same script. `drawing.rs` describes a drawing's text.

/** @typedef {[number, number]} GridPoint */
/** @typedef {{tool: number, colour: number, points: GridPoint[]}} DrawnItem */
/** @typedef {{colours: {name: string, paint: string}[], shapes: {name: string, outline: string}[]}} Vocabulary */
/** @typedef {Record<"edge" | "penStep" | "keyStep" | "minSide" | "maxItems" | "maxPoints", number> & {sizes: number[]}} EditorRules */
/** @typedef {{done: number, wanted: number, rules: EditorRules, vocabulary: Vocabulary}} EditorView */

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const LINE = 0;
const [PEN, DOT_TO_DOT] = [0, 1];
/** The grid, with a margin for the pen's width. */
const PAPER = { start: -2, side: 67 };

/** @param {DrawnItem[]} items */
const spell = (items) =>
  items.map(({ tool, colour, points }) => [tool, colour, ...points.flat()].map((digit) => DIGITS[digit]).join("")).join(".");

/** @param {string} text @returns {DrawnItem[]} */
export function readDrawing(text) {
  return text.split(".").map((item) => {
    const [tool, colour, ...rest] = [...item].map((digit) => DIGITS.indexOf(digit));
    return { tool, colour, points: Array.from({ length: rest.length / 2 }, (_, at) => [rest[2 * at], rest[2 * at + 1]]) };
  });
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
function vector(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/** @param {DrawnItem[]} items @param {Vocabulary} vocabulary */
export function picture(items, { colours, shapes }) {
  const { start, side } = PAPER;
  const svg = vector("svg", { class: "picture", viewBox: `${start} ${start} ${side} ${side}`, "aria-hidden": "true" });
  for (const { tool, colour, points } of items) {
    const { paint } = colours[colour];
    if (tool === LINE) {
      svg.append(vector("path", { d: `M${points[0]} ${points.join(" ")}`, stroke: paint }));
      continue;
    }
    const [[left, top], [right, bottom]] = points;
    const transform = `translate(${left} ${top}) scale(${(right - left) / 63} ${(bottom - top) / 63})`;
    svg.append(vector("polygon", { points: shapes[tool - 1].outline, fill: paint, transform }));
  }
  return svg;
}

/** Buttons of which one is pressed. @param {string} label @param {[string, Node | string][]} options @param {number} chosen @param {() => void} changed */
function choice(label, options, chosen, changed) {
  const buttons = options.map(([name, face]) => cyoa.element("button", { "aria-label": name, title: name }, face));
  const state = { element: cyoa.grid(label, buttons), chosen };
  const mark = () => buttons.forEach((button, index) => (button.ariaPressed = String(index === state.chosen)));
  buttons.forEach((button, index) =>
    button.addEventListener("click", () => {
      state.chosen = index;
      mark();
      changed();
    }),
  );
  state.element.classList.add("choice", label.toLowerCase());
  mark();
  return state;
}

/** @param {Vocabulary} vocabulary @param {() => void} changed */
function toolbox(vocabulary, changed) {
  /** @type {(name: string, text: string) => [string, Node]} */
  const drawn = (name, text) => [name, picture(readDrawing(text), vocabulary)];
  const tools = [
    drawn("Pen", "AAGwKeQSWQaWcgfskwqsweySwK4O"),
    drawn("Dot to dot", "AAKygM2y.BACqS6.BAYEoU.BAuq-6"),
    ...vocabulary.shapes.map(({ name }, index) => drawn(name, `${DIGITS[index + 1]}AGG55`)),
  ];
  const colours = vocabulary.colours.map(({ name }, index) => drawn(name, `B${DIGITS[index]}CC99`));
  return {
    tool: choice("Tools", tools, PEN, changed),
    colour: choice("Colours", colours, 5, changed),
    size: choice("Sizes", ["Small", "Medium", "Big"].map((name) => [name, name]), 1, changed),
  };
}

/** @param {EditorView} view */
export function showEditor({ done, wanted, rules, vocabulary }) {
  const { element } = cyoa;
  /** @type {DrawnItem[]} */
  const items = [];
  /** The dot-to-dot line that the next tap goes on with. @type {DrawnItem | null} */
  let openLine = null;
  /** @type {{from: GridPoint, item: DrawnItem | null, pointer: number} | null} */
  let drag = null;
  /** @type {GridPoint} */
  let cursor = [32, 32];

  const { tool, colour, size } = toolbox(vocabulary, liftPen);
  const label = "Paper. The arrow keys move the pen, and Enter draws.";
  const paper = element("div", { id: "paper", class: "paper", role: "application", tabindex: "0", "aria-label": label });
  const hint = element("p", { class: "hint", role: "status" });
  const newLine = element("button", {}, "Start a new line");
  const next = element("button", { class: "primary" }, done + 1 < wanted ? "Next picture" : "Finish");
  const progress = cyoa.progress(wanted);
  progress.set(done, `${done} of ${wanted} drawn`);

  /** @type {(x: number, y: number) => GridPoint} */
  const onGrid = (x, y) => /** @type {GridPoint} */ ([x, y].map((value) => Math.max(0, Math.min(rules.edge, Math.round(value)))));
  /** @type {(a: GridPoint, b: GridPoint) => number} */
  const apart = (a, b) => Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]));
  const pointsLeft = () => rules.maxPoints - items.flatMap((item) => item.points).length;
  const isFull = () => pointsLeft() < 2 || (items.length === rules.maxItems && !openLine);
  const isShape = () => tool.chosen > DOT_TO_DOT;

  /** @param {GridPoint[]} points */
  function add(points) {
    const item = { tool: isShape() ? tool.chosen - 1 : LINE, colour: colour.chosen, points };
    items.push(item);
    return item;
  }

  /** @param {GridPoint} a @param {GridPoint} b */
  function corners(a, b) {
    const [left, top] = [0, 1].map((axis) => Math.min(a[axis], b[axis], rules.edge - rules.minSide));
    return [onGrid(left, top), onGrid(Math.max(a[0], b[0], left + rules.minSide), Math.max(a[1], b[1], top + rules.minSide))];
  }

  /** @param {DrawnItem} line @param {GridPoint} point @param {number} step */
  function extend(line, point, step) {
    if (pointsLeft() > 0 && apart(line.points[line.points.length - 1], point) >= step) line.points.push(point);
  }

  /** @param {GridPoint} point @param {boolean} joins */
  function tap([x, y], joins) {
    const half = rules.sizes[size.chosen] / 2;
    if (isFull()) return;
    if (isShape()) add(corners(onGrid(x - half, y - half), onGrid(x + half, y + half)));
    else if (openLine && joins) extend(openLine, [x, y], 1);
    else if (joins) openLine = add([[x, y]]);
    else add([[x, y]]);
  }

  function liftPen() {
    openLine = null;
    update();
  }

  function undo() {
    drag = null;
    if (openLine && openLine.points.length > 1) {
      openLine.points.pop();
      return update();
    }
    items.pop();
    liftPen();
  }

  function update() {
    const svg = picture(items, vocabulary);
    svg.append(vector("circle", { class: "cursor", cx: cursor[0], cy: cursor[1], r: 2.5 }));
    paper.replaceChildren(svg);
    const tips = ["Pen: drag to draw.", "Dot to dot: tap, and tap again to join up."];
    const tip = tips[tool.chosen] ?? `${vocabulary.shapes[tool.chosen - 2].name}: tap to stamp it, or drag to stretch it.`;
    const words = isFull() ? "This picture is full. Undo makes room." : tip;
    if (hint.textContent !== words) hint.textContent = words;
    size.element.hidden = !isShape();
    newLine.hidden = isShape() || (tool.chosen === PEN && !openLine);
    next.disabled = items.length === 0;
    cyoa.setUndo(items.length > 0 ? undo : null);
  }

  /** @param {PointerEvent} event */
  function under({ clientX, clientY }) {
    const { left, top, width } = paper.getBoundingClientRect();
    return onGrid(PAPER.start + ((clientX - left) * PAPER.side) / width, PAPER.start + ((clientY - top) * PAPER.side) / width);
  }

  paper.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button !== 0) return;
    if (tool.chosen === PEN) openLine = null;
    paper.setPointerCapture(event.pointerId);
    drag = { from: under(event), item: null, pointer: event.pointerId };
  });
  paper.addEventListener("pointermove", (event) => {
    if (drag?.pointer !== event.pointerId || tool.chosen === DOT_TO_DOT) return;
    const here = under(event);
    if (!drag.item && (isFull() || apart(drag.from, here) < rules.penStep)) return;
    drag.item ??= add([drag.from]);
    if (isShape()) drag.item.points = corners(drag.from, here);
    else extend(drag.item, here, rules.penStep);
    update();
  });
  paper.addEventListener("pointerup", (event) => {
    if (drag?.pointer !== event.pointerId) return;
    if (!drag.item) tap(under(event), tool.chosen === DOT_TO_DOT);
    drag = null;
    update();
  });
  paper.addEventListener("pointercancel", () => (drag = null));
  paper.addEventListener("keydown", (event) => {
    const direction = cyoa.direction(event);
    const step = event.shiftKey ? 1 : rules.keyStep;
    if (direction) cursor = onGrid(cursor[0] + direction.x * step, cursor[1] + direction.y * step);
    else if (event.key === "Enter" || event.key === " ") tap(cursor, true);
    else if (event.key === "Escape") openLine = null;
    else return;
    event.preventDefault();
    update();
  });
  newLine.addEventListener("click", () => {
    paper.focus();
    liftPen();
  });
  next.addEventListener("click", () => cyoa.send({ drawing: spell(items) }));

  const controls = element("div", { class: "controls" }, tool.element, colour.element, element("div", { class: "extras" }, size.element, newLine));
  const desk = element("div", { class: "desk" }, controls, element("div", {}, paper, hint));
  document.body.replaceChildren(desk, element("div", { class: "bar" }, progress.element, next));
  update();
}
