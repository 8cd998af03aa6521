import assert from "node:assert/strict";
import { after, test } from "node:test";
import { visit } from "./support/browser.js";
import { moveFocusTo } from "./support/focus.js";
import { keyboard, mouse, touch } from "./support/inputs.js";
import { startDemo } from "./support/servers.js";

const demo = await startDemo({ after });

const gestures = [
  { name: "hover", input: mouse, open: (rating) => rating.hover(), close: (rating) => rating.page().mouse.move(0, 0) },
  { name: "focus", input: keyboard, open: moveFocusTo, close: (rating) => rating.page().keyboard.press("Escape") },
  { name: "tap", input: touch, open: (rating) => rating.tap(), close: (rating) => rating.tap() },
];

for (const { name, input, open, close } of gestures) {
  test(`a rating's explanation opens by ${name}, and closes again`, async (t) => {
    const visitor = await visit(t, demo, { input });
    await visitor.startRegistering();
    const shown = visitor.page.locator(".explanation:visible");
    for (const [rating, parts] of [["Security", /Strength.*Randomness/s], ["Usability", /Memorability.*Speed/s]]) {
      const summary = visitor.page.locator("summary", { hasText: rating }).first();
      await open(summary);
      assert.match(await shown.innerText(), parts);
      await close(summary);
      await shown.waitFor({ state: "detached" });
    }
  });
}

test("an explanation tapped at the top of the screen is brought into sight", async (t) => {
  const visitor = await visit(t, demo, { input: touch });
  await visitor.startRegistering();
  const summary = visitor.page.locator(".rating summary").first();
  await summary.evaluate((element) => element.scrollIntoView({ block: "start" }));
  await summary.tap();
  const { y } = await visitor.page.locator(".explanation:visible").boundingBox();
  assert.ok(y > -1, `its top is at ${y}`);
});
