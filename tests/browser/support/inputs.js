// The ways to work a page. Each has `press` and `type`; the pointers also have `pressAt`, in the page's pixels.

import { moveFocusTo } from "./focus.js";
import { painted } from "./settle.js";

function pointer(name, device, pressInSight, pressAt) {
  async function press(target) {
    // Straight after a scroll, a press can go to where the frame used to be.
    if (target.page().frames().length > 1) {
      await target.scrollIntoViewIfNeeded();
      await painted(target.page());
    }
    await pressInSight(target);
  }
  async function type(field, text) {
    await press(field);
    await replaceText(field.page(), text);
  }
  return { name, device, press, pressAt, type };
}

async function replaceText(page, text) {
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export const mouse = pointer(
  "mouse",
  { viewport: { width: 1280, height: 900 } },
  (target) => target.click(),
  (page, x, y) => page.mouse.click(x, y),
);

export const touch = pointer(
  "touch",
  { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  (target) => target.tap(),
  (page, x, y) => page.touchscreen.tap(x, y),
);

export const keyboard = {
  name: "keyboard",
  device: mouse.device,
  async press(target) {
    await moveFocusTo(target);
    await target.page().keyboard.press("Enter");
  },
  async type(field, text) {
    await moveFocusTo(field);
    await replaceText(field.page(), text);
  },
};

export const inputs = [mouse, touch, keyboard];
