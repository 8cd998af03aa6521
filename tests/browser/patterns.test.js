import assert from "node:assert/strict";
import { after, test } from "node:test";
import charpattern, { suggestion } from "./schemes/charpattern.js";
import lockPattern from "./schemes/lock-pattern.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { dot, dotsOnShow, pressAndSend, pressDots, sendDots, stroke } from "./support/dots.js";
import { moveFocusTo } from "./support/focus.js";
import { keyboard, mouse, touch } from "./support/inputs.js";
import { siteFor } from "./support/schemes.js";
import { startDemo } from "./support/servers.js";
import { until } from "./support/until.js";

const demo = await startDemo({ after });

const PAUSE = 150;
const HOUR = 3_600_000;
const field = (visitor) => visitor.frame.getByLabel("Or type it");

async function startMaking(t, scheme, input) {
  const visitor = await visit(t, siteFor(demo, scheme), { input });
  await visitor.page.clock.install();
  const name = await visitor.startRegistering();
  await visitor.choose(scheme);
  return { visitor, name };
}

/** A stroke that stays on each dot for exactly so many milliseconds of the page's clock. */
async function timedStroke(visitor, labels, stays = [...labels].map(() => PAUSE)) {
  const { page } = visitor;
  await stroke(visitor, labels, async (_, index) => {
    if (index === 0) await page.clock.pauseAt((await page.evaluate(() => Date.now())) + HOUR);
    await page.clock.runFor(stays[index]);
  });
  await page.clock.resume();
}

test("a charpattern drawn by touch at 360 px signs in typed on a keyboard at 1280 px", async (t) => {
  const { visitor: phone, name } = await startMaking(t, charpattern, touch);
  const first = await suggestion(phone);
  await phone.submit(phone.frameButton("Shuffle"));
  const secret = await suggestion(phone);
  assert.notEqual(secret, first);
  await timedStroke(phone, secret);
  await audit(phone, "charpattern-traced");
  await sendDots(phone);
  await timedStroke(phone, secret);
  assert.equal(await dotsOnShow(phone), "");
  await sendDots(phone);
  await phone.seesSignedInAs(name);

  const desk = await visit(t, demo, { input: keyboard });
  await desk.startSigningIn(name);
  await moveFocusTo(field(desk));
  await desk.page.keyboard.type(secret.toUpperCase());
  await desk.answered(() => desk.page.keyboard.press("Enter"));
  await desk.seesSignedInAs(name);
});

for (const input of [touch, mouse]) {
  test(`a charpattern stroke by ${input.name} takes a dot after 150 ms on it, and not in passing`, async (t) => {
    const { visitor } = await startMaking(t, charpattern, input);
    await charpattern.create(visitor);
    await timedStroke(visitor, "01234e", [0, 0, PAUSE - 1, PAUSE - 1, PAUSE, PAUSE]);
    assert.equal(await field(visitor).inputValue(), "04e");
  });

  test(`a lock-pattern drawn by ${input.name} is the same tapped or typed`, async (t) => {
    const { visitor, name } = await startMaking(t, lockPattern, input);
    // It slips between 4 and 5, and then crosses 8 and 5.
    await stroke(visitor, "279");
    await stroke(visitor, "1");
    assert.equal(await dotsOnShow(visitor), "125789");
    await audit(visitor, `lock-pattern-drawn-by-${input.name}`);
    await sendDots(visitor);
    await pressAndSend(visitor, "278951");
    await visitor.seesSignedInAs(name);

    await visitor.signOut();
    await visitor.startSigningIn(name);
    await stroke(visitor, "2791");
    assert.equal(await dotsOnShow(visitor), "");
    await sendDots(visitor);
    await visitor.seesSignedInAs(name);

    await visitor.signOut();
    await visitor.startSigningIn(name);
    await moveFocusTo(dot(visitor, "1"));
    await visitor.page.keyboard.type("2791");
    await sendDots(visitor);
    await visitor.seesSignedInAs(name);
  });
}

test("a charpattern can be part drawn, part tapped and part typed, and undone", async (t) => {
  const { visitor, name } = await startMaking(t, charpattern, mouse);
  const secret = await charpattern.create(visitor);
  await timedStroke(visitor, secret.slice(0, 2));
  await pressDots(visitor, secret[2] + secret[0]);
  assert.equal(await visitor.frame.getByRole("status").innerText(), "You have that one already.");
  await pressDots(visitor, [..."01234"].find((label) => !secret.includes(label)));
  await mouse.press(visitor.control("Undo"));
  await until("the last dot is gone", async () => (await field(visitor).inputValue()) === secret.slice(0, 3));
  await field(visitor).press("End");
  await visitor.page.keyboard.type(`z${secret[3]}`);
  await sendDots(visitor);
  await visitor.seesSignedInAs(name);
});

test("undoing a lock-pattern move gives back the dot that it crossed", async (t) => {
  const { visitor } = await startMaking(t, lockPattern, mouse);
  await pressDots(visitor, "139");
  assert.equal(await dotsOnShow(visitor), "12369");
  await mouse.press(visitor.control("Undo"));
  await until("the last move is gone", async () => (await dotsOnShow(visitor)) === "123");
  assert.ok(await visitor.frameButton("Continue").isDisabled());
});
