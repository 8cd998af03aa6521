// The two example modules: every way of entering a secret gives the same one.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import gridwordx, { box, suggested, tap } from "./schemes/gridwordx.js";
import passGo, { DRAWING, dragStroke, tapStroke } from "./schemes/pass-go.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { keyboard, mouse, touch } from "./support/inputs.js";
import { startDemo } from "./support/servers.js";

const demo = await startDemo({ after });

const proceed = (visitor) => visitor.submit(visitor.frameButton("Continue"));
const seesStatus = (visitor, text) => visitor.frame.getByRole("status").getByText(text).waitFor();

async function startMaking(t, scheme, input) {
  const visitor = await visit(t, demo, { input });
  const name = await visitor.startRegistering();
  await visitor.choose(scheme);
  return { visitor, name };
}

test("gridwordx: tapped, typed, pasted and mixed words are one secret", async (t) => {
  const visitor = await visit(t, demo);
  const { name, secret } = await visitor.register(gridwordx);
  const keys = visitor.page.keyboard;
  const ways = {
    typed: () => keys.type(secret.join(" ").toUpperCase()),
    pasted: () => keys.insertText(secret.join(" ")),
    async mixed() {
      await tap(visitor, [secret[0]]);
      await mouse.type(box(visitor, 1), secret[1].slice(0, -1));
      await mouse.press(visitor.frame.getByRole("option", { name: secret[1], exact: true }));
      await keyboard.press(visitor.frameButton(secret[2]));
    },
  };
  for (const way of Object.values(ways)) {
    await visitor.signOut();
    await visitor.startSigningIn(name);
    await mouse.press(box(visitor, 0));
    await way();
    await proceed(visitor);
    await visitor.seesSignedInAs(name);
  }
});

test("gridwordx shuffles, insists on its words, completes, hides and undoes", async (t) => {
  const { visitor, name } = await startMaking(t, gridwordx, touch);
  const first = await suggested(visitor);
  await visitor.submit(visitor.frameButton("Shuffle"));
  await visitor.submit("Undo");
  assert.deepEqual(await suggested(visitor), first);
  await tap(visitor, gridwordx.wrong(first).slice(0, 1));
  await seesStatus(visitor, `Word 1 is “${first[0]}”`);
  await gridwordx.create(visitor);

  await touch.type(box(visitor, 0), "x");
  await seesStatus(visitor, "No word starts like that");
  await touch.type(box(visitor, 0), "ca");
  await visitor.page.keyboard.press("ArrowDown");
  assert.deepEqual(await visitor.frame.getByRole("option").allInnerTexts(), ["cake", "cap", "car", "cat"]);
  assert.equal(await visitor.frame.getByRole("option", { selected: true }).innerText(), "cap");
  await visitor.page.keyboard.type(" b");
  await seesStatus(visitor, "1 of 3");
  assert.deepEqual(await box(visitor, 0).evaluate(({ value, placeholder }) => [value, placeholder]), ["", "••••"]);
  await audit(visitor, "gridwordx-typing");

  await touch.press(visitor.control("Undo"));
  await seesStatus(visitor, "0 of 3");
  await gridwordx.enter(visitor, first);
  await visitor.seesSignedInAs(name);
});

for (const input of [mouse, touch]) {
  test(`pass-go: slow drags, fast drags and taps by ${input.name} are one secret`, async (t) => {
    const { visitor, name } = await startMaking(t, passGo, input);
    const [line, dot] = DRAWING;
    for (const steps of [12, 1]) {
      await dragStroke(visitor, line, steps);
      await tapStroke(visitor, dot);
      await seesStatus(visitor, "7 points");
      if (steps > 1 && input === touch) await audit(visitor, "pass-go-drawn");
      await proceed(visitor);
    }
    await visitor.signOut();
    await visitor.startSigningIn(name);
    await passGo.enter(visitor, DRAWING);
    await visitor.seesSignedInAs(name);
  });
}

test("pass-go refuses a straight line, undoes, and hides what is entered", async (t) => {
  const { visitor, name } = await startMaking(t, passGo, mouse);
  const strokes = visitor.frame.locator(".ink circle:visible");
  await tapStroke(visitor, ["A1", "H1"]);
  await mouse.press(visitor.frameButton("Continue"));
  await visitor.page.getByRole("alert").getByText("straight line").waitFor();
  await mouse.press(visitor.control("Undo"));
  await seesStatus(visitor, "1 of 6 points");
  await mouse.press(visitor.control("Undo"));
  await seesStatus(visitor, "Tap a dot");
  await mouse.press(visitor.frameButton("End line"));
  await passGo.create(visitor);

  for (const stroke of DRAWING) await tapStroke(visitor, stroke);
  await strokes.waitFor({ state: "detached" });
  await visitor.frame.getByLabel("Show drawing").check();
  assert.equal(await strokes.count(), DRAWING.length);
  await proceed(visitor);
  await visitor.seesSignedInAs(name);
});
