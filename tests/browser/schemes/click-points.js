import { moveFocusTo } from "../support/focus.js";
import { painted } from "../support/settle.js";

export const WIDTH = 451;
export const HEIGHT = 331;
const HALF_VIEWPORT = 37;

export const scene = (visitor) => visitor.frame.getByRole("application");

/** The middle of the bright square, or of the scene when there is none. The keyboard's marker starts there. */
export function middle(visitor) {
  return scene(visitor).evaluate((stage, [width, height, half]) => {
    const bright = stage.querySelector(".viewport")?.style;
    if (!bright) return { x: width >> 1, y: height >> 1 };
    const along = (percentage, length) => Math.round((parseFloat(percentage) / 100) * length) + half;
    return { x: along(bright.left, width), y: along(bright.top, height) };
  }, [WIDTH, HEIGHT, HALF_VIEWPORT]);
}

/** Where the centre of a logical pixel is on the page. */
export async function onPage(visitor, { x, y }) {
  await visitor.page.evaluate(() => document.querySelector("iframe").scrollIntoView({ block: "nearest" }));
  await painted(visitor.page);
  const frame = await visitor.page.evaluate(() => document.querySelector("iframe").getBoundingClientRect().toJSON());
  const box = await visitor.page.frames()[1].evaluate(() => document.querySelector(".scene").getBoundingClientRect().toJSON());
  return [frame.x + box.x + ((x + 0.5) / WIDTH) * box.width, frame.y + box.y + ((y + 0.5) / HEIGHT) * box.height];
}

async function chooseByPointer(visitor, point) {
  await visitor.input.pressAt(visitor.page, ...(await onPage(visitor, point)));
  const isPrecise = visitor.input.name === "mouse" && visitor.page.viewportSize().width > 540;
  if (!isPrecise) await visitor.input.press(visitor.frameButton("Use this spot"));
}

/** Lands within a pixel of the point, as the arrow keys move by three. */
async function chooseByKeys(visitor, point) {
  const { keyboard } = visitor.page;
  const start = await middle(visitor);
  await moveFocusTo(scene(visitor));
  await keyboard.press("Enter");
  for (const [axis, back, forth] of [["x", "ArrowLeft", "ArrowRight"], ["y", "ArrowUp", "ArrowDown"]]) {
    const key = point[axis] < start[axis] ? back : forth;
    let steps = Math.round(Math.abs(point[axis] - start[axis]) / 3);
    for (; steps >= 8; steps -= 8) await keyboard.press(`Shift+${key}`);
    for (; steps > 0; steps -= 1) await keyboard.press(key);
  }
  await keyboard.press("Enter");
}

export function chooseSpot(visitor, point) {
  return visitor.answered(() => (visitor.input.pressAt ? chooseByPointer : chooseByKeys)(visitor, point));
}

export default {
  id: "click-points",
  name: "Secret spots",

  async create(visitor) {
    const points = [];
    while (points.length < 5) {
      points.push(await middle(visitor));
      await chooseSpot(visitor, points.at(-1));
    }
    return points;
  },

  async enter(visitor, points) {
    for (const point of points) await chooseSpot(visitor, point);
  },

  wrong: (points) => points.with(2, { x: points[2].x + 30, y: points[2].y }),
};
