// Knows when a page, and the scheme's frame in it, have answered and are ready for more.

import { until } from "./until.js";

const frameOf = (page) => page.frames()[1];

/** Input is routed to a frame by where it was last painted, so wait for this after a resize or a scroll. */
export const painted = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

/** Waits until the page has loaded, and its frame is drawn and fitted. */
export async function settle(page) {
  await until("the page is ready and its frame fits", async () => {
    const { loaded, hasFrame, height } = await page.evaluate(() => ({
      loaded: document.readyState === "complete",
      hasFrame: document.getElementById("frame") !== null,
      height: document.querySelector("iframe")?.clientHeight,
    }));
    if (!loaded || !hasFrame) return loaded;
    return frameOf(page).evaluate((height) => {
      const drawn = !window.awaitsView && document.querySelector("body > :not(script)") !== null;
      return drawn && innerHeight === height && Math.ceil(document.body.getBoundingClientRect().height) === height;
    }, height);
  });
  if (frameOf(page)) await painted(page);
}

/** Does something that the server answers, with a new page or with the frame's next view, and waits for that. */
export async function answered(page, action) {
  const turn = await page.evaluate(() => {
    window.isOldPage = true;
    return document.querySelector("[name=_turn]")?.value;
  });
  await frameOf(page)?.evaluate(() => {
    window.awaitsView = true;
    addEventListener("message", ({ data }) => data.type === "view" && (window.awaitsView = false));
  });
  await action();
  const hasMovedOn = (turn) => !window.isOldPage || document.querySelector("[name=_turn]")?.value !== turn;
  await until("the server answers", () => page.evaluate(hasMovedOn, turn));
  await settle(page);
}
