import assert from "node:assert/strict";
import { moveFocusTo } from "../support/focus.js";
import { painted } from "../support/settle.js";

/** Tool, colour and the places to tap. Each is whole arrow steps from the middle. */
const DRAWINGS = [
  ["Star", "Red", [[16, 16], [48, 44]]],
  ["Dot to dot", "Green", [[12, 48], [32, 12], [52, 48]]],
  ["Fish", "Purple", [[32, 32]]],
  ["Heart", "Orange", [[48, 16], [16, 48]]],
];

export const paper = (visitor) => visitor.frame.getByRole("application");
export const tiles = (visitor, set) => visitor.frame.getByRole("toolbar").nth(set).getByRole("button");

/** Runs in the frame: the drawing inside each element, without the editor's cursor. */
const marks = (holders) => holders.map((holder) => [...holder.querySelectorAll("path, polygon")].map((mark) => mark.outerHTML).join(""));
export const onPaper = async (visitor) => (await paper(visitor).evaluateAll(marks))[0];

/** Where a point of the grid is on the page. */
export async function onPage(visitor, [x, y]) {
  await paper(visitor).scrollIntoViewIfNeeded();
  await painted(visitor.page);
  const box = await paper(visitor).boundingBox();
  return [box.x + ((x + 2) / 67) * box.width, box.y + ((y + 2) / 67) * box.height];
}

async function tapByKeys(visitor, points) {
  await moveFocusTo(paper(visitor));
  let cursor = [32, 32];
  for (const point of points) {
    for (const [axis, back, forth] of [[0, "ArrowLeft", "ArrowRight"], [1, "ArrowUp", "ArrowDown"]]) {
      const steps = (point[axis] - cursor[axis]) / 4;
      for (let step = 0; step < Math.abs(steps); step += 1) await visitor.page.keyboard.press(steps < 0 ? back : forth);
    }
    await visitor.page.keyboard.press("Enter");
    cursor = point;
  }
}

async function tap(visitor, points) {
  if (!visitor.input.pressAt) return tapByKeys(visitor, points);
  for (const point of points) await visitor.input.pressAt(visitor.page, ...(await onPage(visitor, point)));
}

export async function pick(visitor, { mine, missed }) {
  for (const [set, own] of mine.entries()) {
    assert.ok(await visitor.frameButton("Continue").isDisabled());
    const shown = await tiles(visitor, set).evaluateAll(marks);
    assert.ok(shown.includes(own));
    await visitor.input.press(tiles(visitor, set).nth(shown.findIndex((drawing) => (drawing === own) !== (set === missed))));
  }
}

export default {
  id: "mikon",
  name: "My drawings",
  site: "homework",

  async create(visitor) {
    const mine = [];
    for (const [tool, colour, points] of DRAWINGS) {
      await visitor.frame.getByText(`${mine.length} of 4 drawn`).waitFor();
      await visitor.input.press(visitor.frameButton(tool));
      await visitor.input.press(visitor.frameButton(colour));
      await tap(visitor, points);
      mine.push(await onPaper(visitor));
      await visitor.submit(visitor.frameButton(mine.length < 4 ? "Next picture" : "Finish"));
    }
    return { mine };
  },

  async enter(visitor, secret) {
    await pick(visitor, secret);
    await visitor.submit(visitor.frameButton("Continue"));
  },

  wrong: ({ mine }) => ({ mine, missed: 2 }),
};
