// Works the pad of dots that the pattern schemes share. Labels are strings such as "cfwb".

import { painted } from "./settle.js";
import { until } from "./until.js";

export const dot = (visitor, label) => visitor.frame.locator(`.dot[value="${label}"]`);

export async function pressDots(visitor, labels) {
  for (const label of labels) await visitor.input.press(dot(visitor, label));
}

export const sendDots = (visitor) => visitor.submit(visitor.frameButton("Continue"));

export async function pressAndSend(visitor, labels) {
  await pressDots(visitor, labels);
  await sendDots(visitor);
}

/** The dots that are joined by a line just now, in the grid's order. */
export const dotsOnShow = async (visitor) => (await visitor.frame.locator(".taken").allTextContents()).join("");

async function touchscreen(page) {
  const session = await page.context().newCDPSession(page);
  const send = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  return { down: (at) => send("touchStart", at), move: (at) => send("touchMove", at), up: () => send("touchEnd") };
}

function mouse({ mouse }) {
  const move = ({ x, y }) => mouse.move(x, y);
  return { down: (at) => move(at).then(() => mouse.down()), move, up: () => mouse.up() };
}

/** One real stroke of the visitor's finger or mouse, straight from dot to dot. It runs `onEach` at every dot. */
export async function stroke(visitor, labels, onEach = () => {}) {
  const { page } = visitor;
  const pointer = visitor.input.name === "touch" ? await touchscreen(page) : mouse(page);
  const pad = visitor.frame.locator(".pad");
  await pad.scrollIntoViewIfNeeded();
  await painted(page);
  const places = [];
  for (const label of labels) {
    const { x, y, width, height } = await dot(visitor, label).boundingBox();
    places.push({ x: x + width / 2, y: y + height / 2 });
  }
  await pad.evaluate((pad) => {
    pad.onpointerdown = pad.onpointermove = pad.onpointerup = ({ buttons, x, y }) =>
      (pad.pressedOn = buttons ? document.elementFromPoint(x, y).value : null);
  });
  // Input reaches a frame a moment after it is sent.
  const arrives = (label) => until("the pad feels it", () => pad.evaluate((pad, label) => pad.pressedOn === label, label));
  for (const [index, label] of [...labels].entries()) {
    await (index === 0 ? pointer.down : pointer.move)(places[index]);
    await arrives(label);
    await onEach(label, index);
  }
  await pointer.up();
  await arrives(null);
}
