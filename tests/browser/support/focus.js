// Reaches an element with Tab, Shift+Tab and arrow keys alone. It never calls `focus()`.

import assert from "node:assert/strict";
import { until } from "./until.js";

const MAX_KEYS = 100;

/** Runs in the browser: where an element (by default the focused one) stands in its own document. */
function describe(element) {
  element ??= document.activeElement;
  const all = [...document.body.querySelectorAll("*")];
  const toolbar = element.closest("[role=toolbar]");
  return {
    index: all.indexOf(element),
    inFrame: window !== top,
    isFrame: element.localName === "iframe",
    toolbar: toolbar && all.indexOf(toolbar),
    inToolbar: toolbar && [...toolbar.children].indexOf(element),
  };
}

/** Adds `order`, which compares across the page and its frame. */
async function placed(page, place) {
  if (!place.inFrame) return { ...place, order: place.index };
  const frame = await page.locator("iframe").evaluate(describe);
  return { ...place, order: frame.index + (place.index + 1) / 1e6 };
}

async function focusedPlace(page) {
  const outer = await page.evaluate(describe);
  return placed(page, outer.isFrame ? await page.frames()[1].evaluate(describe) : outer);
}

export async function moveFocusTo(target) {
  const page = target.page();
  const goal = await placed(page, await target.evaluate(describe));
  let here = await focusedPlace(page);
  for (let keys = 0; here.order !== goal.order; keys += 1) {
    assert.ok(keys < MAX_KEYS, `the keyboard cannot reach ${target}`);
    const forwards = here.order < goal.order;
    if (goal.toolbar !== null && here.toolbar === goal.toolbar) {
      const distance = Math.abs(goal.inToolbar - here.inToolbar);
      for (let step = 0; step < distance; step += 1) await page.keyboard.press(forwards ? "ArrowRight" : "ArrowLeft");
    } else {
      await page.keyboard.press(forwards ? "Tab" : "Shift+Tab");
    }
    // Focus crosses into and out of a frame a moment after the key.
    const before = here.order;
    here = await until(`focus moves towards ${target}`, async () => {
      const place = await focusedPlace(page);
      return place.index >= 0 && place.order !== before && place;
    });
  }
}
