// A drag, taps and keys all move the same pen, so they give the same drawing.

/** @typedef {[x: number, y: number]} Point */
/** @typedef {{size: number, stars: Point[], minLength: number, maxLength: number, creating: boolean}} Data */

const { element } = cyoa;
/** How near a drag must come to a point, in squares. Under a half, so that a diagonal misses the points beside it. */
const REACH = 0.4;

cyoa.onView((/** @type {Data} */ { size, stars, minLength, maxLength, creating }) => {
  const pen = new Pen(maxLength);
  /** Whether taps join up into a line, or each make a dot. */
  let joining = false;

  /** @type {Point[]} */
  const points = Array.from({ length: size * size }, (_, index) => [index % size, Math.floor(index / size)]);
  const grid = cyoa.grid("Board", points.map(pointButton));
  const ink = shape("g", { class: "ink" });
  const board = element("div", { class: "board" }, boardPicture(size, stars, ink), grid);
  const line = element("button", { class: "line" });
  const reveal = element("input", { type: "checkbox" });
  const status = element("p", { class: "count", role: "status" });
  const submit = element("button", { class: "primary" }, "Continue");

  /** @param {Point} point */
  function pointButton(point) {
    const [x, y] = point;
    const isStar = stars.some((star) => isSame(star, point));
    const button = element("button", { "aria-label": `${"ABCDEFGHI"[x]}${y + 1}${isStar ? ", marked" : ""}` });
    button.addEventListener("click", () => {
      pen.mark();
      pen.moveTo(point);
      if (!joining) pen.lift();
      update({ showLast: true });
    });
    return button;
  }

  /** @param {boolean} on */
  function setJoining(on) {
    joining = on;
    pen.lift();
    update();
  }

  function undo() {
    pen.undo();
    // Taking back part of a tapped line leaves that line open, to carry on from.
    joining ||= pen.isDown;
    update();
  }

  /** Unless the whole drawing is asked for, only the stroke in hand shows, and it fades once it is done. */
  function update({ showLast = pen.isDown } = {}) {
    const shown = reveal.checked ? pen.strokes : pen.strokes.slice(showLast ? -1 : Infinity);
    ink.replaceChildren(...shown.map((stroke) => strokePicture(stroke, !reveal.checked && !pen.isDown)));
    line.textContent = joining ? "End line" : "Start line";
    line.classList.toggle("joining", joining);
    status.textContent = describeLength(pen.length, minLength, maxLength);
    submit.disabled = pen.length < minLength;
    cyoa.setUndo(pen.length > 0 ? undo : null);
  }

  onDrag(board, size, {
    start() {
      setJoining(false);
      pen.mark();
    },
    reach(point) {
      pen.moveTo(point);
      update();
    },
    end() {
      pen.lift();
      update({ showLast: true });
    },
  });
  line.addEventListener("click", () => setJoining(!joining));
  reveal.addEventListener("change", () => update());
  submit.addEventListener("click", () => cyoa.send(pen.strokes));

  reveal.checked = creating;
  document.body.replaceChildren(
    board,
    element("div", { class: "bar" }, line, element("label", {}, reveal, "Show drawing")),
    element("div", { class: "bar" }, status, submit),
  );
  update();
});

/** The drawing so far, with its history. */
class Pen {
  /** @type {Point[][]} */
  strokes = [];
  /** Whether the next point continues the last stroke. */
  isDown = false;
  /** @type {{strokes: Point[][], isDown: boolean}[]} */
  #marks = [];

  /** @param {number} maxLength */
  constructor(maxLength) {
    this.maxLength = maxLength;
  }

  get length() {
    return this.strokes.flat().length;
  }

  /**
   * Takes every point on the way, so that a fast drag and a tap on each corner agree.
   * @param {Point} target
   */
  moveTo(target) {
    if (this.length === this.maxLength) return;
    if (!this.isDown) this.strokes.push([target]);
    this.isDown = true;
    const stroke = this.strokes[this.strokes.length - 1];
    let here = stroke[stroke.length - 1];
    while (!isSame(here, target) && this.length < this.maxLength) {
      here = [here[0] + Math.sign(target[0] - here[0]), here[1] + Math.sign(target[1] - here[1])];
      stroke.push(here);
    }
  }

  lift() {
    this.isDown = false;
  }

  /** Sets a place for `undo` to come back to. */
  mark() {
    this.#marks.push(structuredClone({ strokes: this.strokes, isDown: this.isDown }));
  }

  /** Passes over marks after which nothing was drawn. */
  undo() {
    const before = this.length;
    while (this.#marks.length > 0 && this.length === before) Object.assign(this, this.#marks.pop());
  }
}

/**
 * Reports a drag by mouse or finger. A press that reaches no second point is left to be a click.
 * @param {HTMLElement} board
 * @param {number} size
 * @param {{start(): void, reach(point: Point): void, end(): void}} drag
 */
function onDrag(board, size, drag) {
  /** @type {Point | undefined} */
  let origin;
  let isDragging = false;

  /** @param {PointerEvent} event */
  function locate({ clientX, clientY }) {
    const { left, top, width } = board.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top].map((pixels) => (pixels / width) * size - 0.5);
    const nearest = /** @type {Point} */ ([x, y].map((n) => Math.min(Math.max(Math.round(n), 0), size - 1)));
    return { nearest, isNear: Math.hypot(x - nearest[0], y - nearest[1]) <= REACH };
  }

  board.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) origin = locate(event).nearest;
  });
  board.addEventListener("pointermove", (event) => {
    const { nearest, isNear } = locate(event);
    if (!origin || !event.isPrimary || event.buttons !== 1 || !isNear) return;
    if (!isDragging) {
      if (isSame(nearest, origin)) return;
      isDragging = true;
      // With the capture, the click that ends a drag goes to the board and makes no dot.
      board.setPointerCapture(event.pointerId);
      drag.start();
      drag.reach(origin);
    }
    drag.reach(nearest);
  });
  // Otherwise a quick stroke counts as a fling, and the browser swallows the next tap to stop it.
  board.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    addEventListener(type, (event) => {
      if (!event.isPrimary) return;
      if (isDragging) drag.end();
      [origin, isDragging] = [undefined, false];
    });
  }
}

/** @type {(a: Point, b: Point) => boolean} */
const isSame = (a, b) => a[0] === b[0] && a[1] === b[1];

/** @type {(length: number, min: number, max: number) => string} */
function describeLength(length, min, max) {
  if (length === 0) return "Tap a dot, or drag a line.";
  if (length < min) return `${length} of ${min} points`;
  if (length === max) return `${max} points is the most.`;
  return length === 1 ? "1 point" : `${length} points`;
}

/** @type {(size: number, stars: Point[], ink: SVGElement) => SVGElement} */
function boardPicture(size, stars, ink) {
  const rules = Array.from({ length: size }, (_, n) => `M0 ${n}H${size - 1}M${n} 0V${size - 1}`).join("");
  return shape(
    "svg",
    { viewBox: `-0.5 -0.5 ${size} ${size}`, "aria-hidden": "true" },
    shape("path", { class: "rules", d: rules }),
    ...stars.map(([cx, cy]) => shape("circle", { class: "star", cx, cy, r: 0.13 })),
    ink,
  );
}

/** A line has a small stone where it began, since direction counts. A dot is a large one. */
function strokePicture(/** @type {Point[]} */ stroke, /** @type {boolean} */ fades) {
  const [cx, cy] = stroke[0];
  const stone = shape("circle", { cx, cy, r: stroke.length === 1 ? 0.34 : 0.22 });
  return shape("g", { class: fades ? "fades" : "" }, shape("polyline", { points: stroke.join(" ") }), stone);
}

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: SVGElement[]) => SVGElement} */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}
