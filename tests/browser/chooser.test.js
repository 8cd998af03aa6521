import assert from "node:assert/strict";
import { after, test } from "node:test";
import password from "./schemes/password.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { moveFocusTo } from "./support/focus.js";
import { inputs, keyboard, mouse, touch } from "./support/inputs.js";
import { startAuthority, startDemo, startNodeSite } from "./support/servers.js";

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
    const explanation = visitor.page.locator(".explanation:visible");
    for (const [rating, parts] of [["Security", /Strength.*Randomness/s], ["Usability", /Memorability.*Speed/s]]) {
      const summary = visitor.page.locator("summary", { hasText: rating }).first();
      await open(summary);
      assert.match(await explanation.innerText(), parts);
      await close(summary);
      await explanation.waitFor({ state: "detached" });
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

const shown = ({ page }) => page.locator("[name=scheme]:visible").evaluateAll((buttons) => buttons.map(({ value }) => value));
const status = ({ page }) => page.getByRole("status").innerText();

for (const input of inputs) {
  test(`filters by ${input.name} narrow the cards in place, say how many, and outlast a tutorial`, async (t) => {
    const visitor = await visit(t, demo, { input });
    await visitor.startRegistering();
    const all = await shown(visitor);
    const known = ["click-points", "passtiles", "password"];
    for (const [filter, expected] of [
      ["Screen reader", ["passtiles", "password"]],
      ["No reading", ["passtiles"]],
      ["Screen reader", ["click-points", "passtiles"]],
    ]) {
      await input.press(visitor.control(filter));
      const left = await shown(visitor);
      assert.deepEqual(known.filter((id) => left.includes(id)), expected);
      assert.deepEqual(left, all.filter((id) => left.includes(id)));
      assert.equal(await status(visitor), `Showing ${left.length} of ${all.length} ways`);
    }
    await visitor.submit("Try it first : Picture tiles");
    await visitor.submit("Choose another way");
    await input.press(visitor.page.getByRole("button", { name: "No reading", pressed: true }));
    assert.deepEqual(await shown(visitor), all);
  });
}

test("filters that match nothing say so, and one kind of scheme needs no quiz", async (t) => {
  const site = await startNodeSite(t, await startAuthority(t), "--schemes", "password,persuasive-text");
  const visitor = await visit(t, site);
  await visitor.open(`${site.url}/register`);
  await visitor.submitText("Username", "ada");
  assert.equal(await visitor.control("Help me choose").count(), 0);
  await visitor.control("No reading").click();
  assert.equal(await status(visitor), "Showing 0 of 2 ways");
  await audit(visitor, "chooser-no-match");
  await visitor.control("Show every way").click();
  assert.equal((await shown(visitor)).length, 2);
});

test("without JavaScript every scheme shows, and neither filters nor the quiz", async (t) => {
  const { page } = await visit(t, demo, { javaScriptEnabled: false });
  await page.goto(`${demo.url}/register`);
  await page.getByLabel("Username").fill("ada");
  await page.keyboard.press("Enter");
  const firstForm = page.locator("form").first();
  await firstForm.getByRole("button", { name: `Choose ${password.name}`, exact: true }).waitFor();
  await page.waitForLoadState();
  assert.equal(await firstForm.locator("[name=scheme]:visible").count(), await page.locator(".card").count());
  assert.equal(await page.locator("#filters:visible, [href$=help-me-choose]:visible").count(), 0);
});
