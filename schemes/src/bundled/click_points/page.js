/** @typedef {{x: number, y: number}} Point */
/** @typedef {{left: number, top: number, side: number}} Viewport */

const { element } = cyoa;
const WIDTH = 451;
const HEIGHT = 331;
/** How much of the scene the magnifier shows. */
const MAGNIFIED = 60;
const KEY_STEP = 3;
const FAST_KEY_STEP = 24;

/** @param {number} value @param {number} min @param {number} max */
const clamp = (value, min, max) => Math.min(Math.max(value, min), max);

/** @param {number} part @param {number} whole */
const percent = (part, whole) => `${(part / whole) * 100}%`;

/**
 * The logical pixel under the pointer, whatever size the picture is shown at.
 * @param {PointerEvent} event
 * @param {HTMLElement} picture
 * @returns {Point}
 */
function pointAt(event, picture) {
  const box = picture.getBoundingClientRect();
  return {
    x: Math.floor(((event.clientX - box.left) / box.width) * WIDTH),
    y: Math.floor(((event.clientY - box.top) / box.height) * HEIGHT),
  };
}

/**
 * Pointer events keep the fractions of a pixel that clicks round away.
 * @param {HTMLElement} target
 * @param {(event: PointerEvent) => void} handle
 */
function onTap(target, handle) {
  let pressed = false;
  target.addEventListener("pointerdown", (event) => (pressed = event.button === 0));
  // The second half of a double click would choose a spot in the next picture, unseen.
  target.addEventListener("mousedown", (event) => (pressed &&= event.detail < 2));
  target.addEventListener("pointerup", (event) => {
    if (pressed) handle(event);
    pressed = false;
  });
}

cyoa.onView((/** @type {{scene: string, viewport: Viewport | null}} */ { scene, viewport }) => {
  const min = viewport ? { x: viewport.left, y: viewport.top } : { x: 0, y: 0 };
  const max = viewport
    ? { x: min.x + viewport.side - 1, y: min.y + viewport.side - 1 }
    : { x: WIDTH - 1, y: HEIGHT - 1 };
  let spot = { x: (min.x + max.x) >> 1, y: (min.y + max.y) >> 1 };

  const source = { src: cyoa.asset(scene), alt: "", draggable: "false" };
  const [picture, magnified] = [element("img", source), element("img", source)];
  const marker = element("div", { class: "marker", hidden: "" });
  const label = "Picture. Arrow keys move the marker, faster with Shift. Enter chooses the spot.";
  const stage = element("div", { class: "scene", role: "application", "aria-label": label, tabindex: "0" }, picture);
  const magnifier = element("div", { class: "magnifier", hidden: "" }, magnified, element("div", { class: "marker" }));
  const remark = element("p", { role: "status" });
  const confirm = element("button", { class: "primary", hidden: "" }, "Use this spot");
  const controls = element("div", { class: "controls" }, remark, confirm);
  magnified.style.width = percent(WIDTH, MAGNIFIED);

  /** @param {Point} point */
  function aim(point) {
    spot = { x: clamp(point.x, min.x, max.x), y: clamp(point.y, min.y, max.y) };
    const [x, y] = [spot.x + 0.5, spot.y + 0.5];
    Object.assign(marker.style, { left: percent(x, WIDTH), top: percent(y, HEIGHT) });
    magnified.style.left = percent(MAGNIFIED / 2 - x, MAGNIFIED);
    magnified.style.top = percent(MAGNIFIED / 2 - y, MAGNIFIED);
    marker.hidden = magnifier.hidden = confirm.hidden = false;
    remark.textContent = "Not quite? Tap the close-up.";
    cyoa.setUndo(clear);
  }

  function clear() {
    marker.hidden = magnifier.hidden = confirm.hidden = true;
    remark.textContent = "";
    cyoa.setUndo(null);
  }

  function choose() {
    clear();
    cyoa.send({ click: spot });
  }

  onTap(stage, (event) => {
    const point = pointAt(event, picture);
    // A finger, or a shrunken picture, is too coarse to trust without a closer look.
    const precise = event.pointerType === "mouse" && picture.clientWidth >= WIDTH;
    const miss = Math.max(min.x - point.x, point.x - max.x, min.y - point.y, point.y - max.y);
    if (viewport && miss > (precise ? 0 : 15)) {
      remark.textContent = "That is outside the bright square.";
      return;
    }
    aim(point);
    if (precise) choose();
  });
  onTap(magnifier, (event) => aim(pointAt(event, magnified)));
  confirm.addEventListener("click", choose);
  stage.addEventListener("keydown", (event) => {
    const direction = cyoa.direction(event);
    const step = event.shiftKey ? FAST_KEY_STEP : KEY_STEP;
    if (direction) aim({ x: spot.x + direction.x * step, y: spot.y + direction.y * step });
    else if (event.key !== "Enter" && event.key !== " ") return;
    else if (marker.hidden) aim(spot);
    else choose();
    event.preventDefault();
  });

  if (viewport) {
    const bright = element("div", { class: "viewport" });
    Object.assign(bright.style, {
      left: percent(viewport.left, WIDTH),
      top: percent(viewport.top, HEIGHT),
      width: percent(viewport.side, WIDTH),
      height: percent(viewport.side, HEIGHT),
    });
    stage.append(bright);
    const shuffle = element("button", { id: "shuffle" }, "Shuffle");
    shuffle.addEventListener("click", () => cyoa.send("shuffle"));
    controls.append(shuffle);
  }
  stage.append(marker);
  document.body.replaceChildren(stage, element("div", { class: "below" }, magnifier, controls));
});
