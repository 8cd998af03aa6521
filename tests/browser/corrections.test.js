// Changing one's mind: undo, start over, shuffle, show it again.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import clickPoints, { chooseSpot, middle, scene } from "./schemes/click-points.js";
import passtiles, { readTiles } from "./schemes/passtiles.js";
import password from "./schemes/password.js";
import persuasiveText, { OWN_PASSWORD, shownPassword } from "./schemes/persuasive-text.js";
import { visit } from "./support/browser.js";
import { mouse, touch } from "./support/inputs.js";
import { startDemo } from "./support/servers.js";
import { pick } from "./support/tiles.js";

const demo = await startDemo({ after });

async function startMaking(t, scheme, options) {
  const visitor = await visit(t, demo, options);
  const name = await visitor.startRegistering();
  await visitor.choose(scheme);
  return { visitor, name };
}

/** A fair shuffle can repeat itself, but not three times running. */
async function assertShuffles(visitor, button, read) {
  const seen = new Set([JSON.stringify(await read(visitor))]);
  for (let round = 0; round < 3; round += 1) {
    await visitor.submit(button);
    seen.add(JSON.stringify(await read(visitor)));
  }
  assert.ok(seen.size > 1);
}

test("a weak password is refused with the reason, and typing can be shown and hidden", async (t) => {
  const { visitor } = await startMaking(t, password);
  await visitor.submitText("New password", "short");
  await visitor.seesNotice(/too short/);
  const field = visitor.page.getByLabel("New password");
  await visitor.control("Show what you typed").click();
  assert.equal(await field.getAttribute("type"), "text");
  await visitor.control("Hide what you typed").click();
  assert.equal(await field.getAttribute("type"), "password");
});

test("after a mismatch, a new secret can be made", async (t) => {
  const { visitor, name } = await startMaking(t, password);
  await visitor.submitText("New password", "a forgotten walrus kettle");
  await password.enter(visitor, "something else");
  await visitor.seesNotice(/not the same/);
  await visitor.submit("Make a new one");
  await password.enter(visitor, await password.create(visitor));
  await visitor.seesSignedInAs(name);
});

test("persuasive-text shuffles, undoes, and shows the password again", async (t) => {
  const { visitor } = await startMaking(t, persuasiveText);
  await visitor.submitText("Starting password", OWN_PASSWORD);
  assert.equal(await visitor.page.locator("mark").count(), 2);
  await assertShuffles(visitor, "Shuffle", shownPassword);
  await visitor.submit("Undo");

  const secret = await persuasiveText.create(visitor);
  await visitor.submit("Show it again");
  assert.equal(await shownPassword(visitor), secret);
});

test("passtiles undoes a pick, starts over, and shows the five again", async (t) => {
  const { visitor, name } = await startMaking(t, passtiles);
  const secret = await passtiles.create(visitor);
  await visitor.submit("Show it again");
  assert.deepEqual((await readTiles(visitor)).mine.sort(), secret.mine.toSorted());
  await passtiles.create(visitor);

  await pick(visitor, secret.mine.slice(0, 2));
  await visitor.submit("Start over");
  assert.equal(await visitor.frame.getByRole("status").innerText(), "0 of 5");

  await pick(visitor, [secret.other]);
  await mouse.press(visitor.control("Undo"));
  await visitor.frame.getByText("0 of 5").waitFor();
  await passtiles.enter(visitor, secret);
  await visitor.seesSignedInAs(name);
});

test("click-points shuffles, undoes a spot, and starts over", async (t) => {
  const { visitor } = await startMaking(t, clickPoints);
  const picture = () => scene(visitor).locator("img").getAttribute("src");
  const first = await picture();
  await assertShuffles(visitor, visitor.frameButton("Shuffle"), middle);

  await chooseSpot(visitor, await middle(visitor));
  assert.match(await visitor.prompt(), /^Picture 2 of 5/);
  await visitor.submit("Undo");
  assert.match(await visitor.prompt(), /^Picture 1 of 5/);
  assert.ok((await picture()) === first, "the first picture is back");

  await chooseSpot(visitor, await middle(visitor));
  await visitor.submit("Start over");
  assert.match(await visitor.prompt(), /^Picture 1 of 5/);
});

test("click-points undoes a tap that is not confirmed yet", async (t) => {
  const { visitor } = await startMaking(t, clickPoints, { input: touch });
  await touch.press(visitor.frame.locator(".viewport"));
  await visitor.frameButton("Use this spot").waitFor();
  await touch.press(visitor.control("Undo"));
  await visitor.frameButton("Use this spot").waitFor({ state: "hidden" });
  assert.match(await visitor.prompt(), /^Picture 1 of 5/);
});
