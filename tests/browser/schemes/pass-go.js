// A drawing is a list of strokes, each given by its corners.

import { painted } from "../support/settle.js";

export const DRAWING = [["B2", "E2", "C4"], ["D5"]];

const point = (visitor, name) => visitor.frame.getByRole("button", { name: new RegExp(`^${name}`) });

export async function tapStroke(visitor, corners) {
  const isLine = corners.length > 1;
  if (isLine) await visitor.input.press(visitor.frameButton("Start line"));
  for (const corner of corners) await visitor.input.press(point(visitor, corner));
  if (isLine) await visitor.input.press(visitor.frameButton("End line"));
}

async function centres(visitor, corners) {
  await visitor.frame.locator(".board").scrollIntoViewIfNeeded();
  await painted(visitor.page);
  const boxes = await Promise.all(corners.map((corner) => point(visitor, corner).boundingBox()));
  return boxes.map(({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 }));
}

/** By the visitor's mouse or finger, in so many moves from each corner to the next. */
export async function dragStroke(visitor, corners, steps) {
  const [first, ...rest] = await centres(visitor, corners);
  const path = rest.flatMap((to, index) => {
    const from = rest[index - 1] ?? first;
    const along = (share) => ({ x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share });
    return Array.from({ length: steps }, (_, step) => along((step + 1) / steps));
  });
  const { page } = visitor;
  if (visitor.input.name === "mouse") {
    await page.mouse.move(first.x, first.y);
    await page.mouse.down();
    for (const { x, y } of path) await page.mouse.move(x, y);
    return page.mouse.up();
  }
  // Playwright's touchscreen can only tap.
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", first);
  for (const place of path) await touch("touchMove", place);
  await touch("touchEnd");
}

async function enter(visitor, drawing) {
  for (const stroke of drawing) await tapStroke(visitor, stroke);
  await visitor.submit(visitor.frameButton("Continue"));
}

export default {
  id: "pass-go",
  name: "Dots and lines",

  async create(visitor) {
    await enter(visitor, DRAWING);
    return DRAWING;
  },

  enter,
  wrong: (drawing) => drawing.with(0, drawing[0].toReversed()),
};
