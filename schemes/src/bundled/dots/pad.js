// A grid of dots that takes strokes, taps and keys. Both pattern pages have this compiled in.

/**
 * @typedef {object} PadOptions
 * @property {string} labels One character for each dot, row by row.
 * @property {number} columns
 * @property {number} reach How near to a dot a stroke must come, in cells.
 * @property {number} pause How many milliseconds a stroke must rest there.
 * @property {(label: string) => string[]} onDot Gives the dots that this one adds to the pattern.
 */

/** A resting finger still trembles by this many cells. */
const TREMBLE = 0.12;
/** A quick stroke reports few points, so the way between them is walked in steps of this many cells. */
const STRIDE = 0.1;

/** @param {DOMPoint} a @param {DOMPoint} b */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {string} tag @param {Record<string, string>} attributes */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/** @param {PadOptions} options */
export function dotPad({ labels, columns, reach, pause, onDot }) {
  const dots = [...labels];
  const rows = dots.length / columns;
  const buttons = dots.map((label) => cyoa.element("button", { class: "dot", value: label }, cyoa.element("span", {}, label)));
  const [guide, trail] = ["guide", "trail"].map((name) => shape("polyline", { class: name }));
  const lines = shape("svg", { viewBox: `0 0 ${columns} ${rows}`, "aria-hidden": "true" });
  const grid = cyoa.grid("Dots", buttons);
  const element = cyoa.element("div", { class: "pad", style: `--columns: ${columns}` }, lines, grid);
  lines.append(guide, trail);

  /** The dots that stay on show. @type {string[]} */
  let kept = [];
  /** @type {{pointer: number, dots: string[], tip: DOMPoint, rest: DOMPoint, timer?: number} | null} */
  let stroke = null;

  /** @param {string} label */
  const button = (label) => buttons[dots.indexOf(label)];

  /** @param {string} label */
  function centre(label) {
    const place = dots.indexOf(label);
    return new DOMPoint((place % columns) + 0.5, Math.floor(place / columns) + 0.5);
  }

  /** @param {PointerEvent} event */
  function inCells({ clientX, clientY }) {
    const box = element.getBoundingClientRect();
    return new DOMPoint(((clientX - box.x) / box.width) * columns, ((clientY - box.y) / box.height) * rows);
  }

  /** @param {Element} line @param {DOMPoint[]} points */
  const join = (line, points) => line.setAttribute("points", points.map(({ x, y }) => `${x},${y}`).join(" "));

  function paint() {
    const shown = [...new Set([...kept, ...(stroke?.dots ?? [])])];
    join(trail, [...shown.map(centre), ...(stroke ? [stroke.tip] : [])]);
    for (const label of dots) button(label).classList.toggle("taken", shown.includes(label));
  }

  /** @param {string | undefined} label */
  function take(label) {
    const added = label ? onDot(label) : [];
    stroke?.dots.push(...added);
    for (const dot of added) cyoa.flash(button(dot));
    paint();
  }

  /** @param {DOMPoint} point */
  const dotNear = (point) => dots.find((label) => distance(centre(label), point) <= reach);

  /** @param {DOMPoint} from @param {DOMPoint} to */
  function sweep(from, to) {
    const steps = Math.ceil(distance(from, to) / STRIDE);
    for (let step = 1; step <= steps; step += 1) {
      const along = step / steps;
      const label = dotNear(new DOMPoint(from.x + (to.x - from.x) * along, from.y + (to.y - from.y) * along));
      if (label && !stroke?.dots.includes(label)) take(label);
    }
  }

  element.addEventListener("pointerdown", (event) => {
    if (stroke || event.button !== 0) return;
    const tip = inCells(event);
    stroke = { pointer: event.pointerId, dots: [], tip, rest: tip };
    element.setPointerCapture(event.pointerId);
    take(buttons.find((dot) => dot === event.target)?.value);
  });

  element.addEventListener("pointermove", (event) => {
    if (stroke?.pointer !== event.pointerId) return;
    const [from, tip] = [stroke.tip, inCells(event)];
    stroke.tip = tip;
    if (pause === 0) {
      sweep(from, tip);
    } else if (distance(stroke.rest, tip) > TREMBLE) {
      clearTimeout(stroke.timer);
      stroke.rest = tip;
      stroke.timer = setTimeout(() => take(dotNear(stroke?.tip ?? tip)), pause);
    }
    paint();
  });

  // Otherwise a quick stroke counts as a fling, and the browser swallows the next tap to stop it.
  element.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });

  for (const ending of /** @type {const} */ (["pointerup", "pointercancel"])) {
    element.addEventListener(ending, (event) => {
      if (stroke?.pointer !== event.pointerId) return;
      clearTimeout(stroke.timer);
      stroke = null;
      paint();
    });
  }

  // Keys and screen readers click without a stroke. After a tap, `onDot` hears of its dot twice.
  for (const dot of buttons) dot.addEventListener("click", () => take(dot.value));
  element.addEventListener("contextmenu", (event) => stroke && event.preventDefault());
  element.addEventListener("keydown", (event) => {
    const label = event.key.toLowerCase();
    if (dots.includes(label) && !event.ctrlKey && !event.metaKey && !event.altKey) take(label);
  });

  return {
    element,

    /** Marks a pattern to be traced. @param {string[]} pattern */
    suggest(pattern) {
      join(guide, pattern.map(centre));
      pattern.forEach((label, index) => {
        button(label).dataset.order = String(index + 1);
        button(label).ariaLabel = `${label}, dot ${index + 1} of yours`;
      });
    },

    /** Leaves dots on show. Any others show only until their stroke ends. @param {string[]} pattern */
    keep(pattern) {
      kept = pattern;
      paint();
    },
  };
}
