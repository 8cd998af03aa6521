// An author's loop: `cyoa scheme new`, `dev`, and an editor.

import assert from "node:assert/strict";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { mouse } from "./support/inputs.js";
import { buttonScheme, keypad } from "./support/keypad.js";
import { newFolder, runCyoa, startDev } from "./support/servers.js";
import { settle } from "./support/settle.js";
import { until } from "./support/until.js";

async function newModule(name) {
  const folder = join(newFolder(), name);
  await runCyoa("scheme", "new", folder);
  function save(file, text) {
    // In one step, so that half a file is never seen.
    writeFileSync(join(folder, "draft"), text);
    renameSync(join(folder, "draft"), join(folder, file));
  }
  const edit = (file, from, to) => save(file, readFileSync(join(folder, file), "utf8").replace(from, to));
  return { folder, save, edit };
}

async function seesPrompt(visitor, text) {
  await visitor.page.locator("#prompt", { hasText: text }).waitFor();
  await settle(visitor.page);
}

test("an open page follows each save, and mistakes are reported and survived", async (t) => {
  const { folder, edit } = await newModule("my-keypad");
  const dev = await startDev(t, folder);
  const visitor = await visit(t, dev);
  const { name, secret } = await visitor.register(keypad);
  await visitor.signOut();
  await visitor.startSigningIn(name);

  edit("logic.js", "Tap your number.", "Your digits, please.");
  await seesPrompt(visitor, "Your digits, please.");

  edit("logic.js", "const LENGTH = 7;", "const LENGTH = ;");
  await until("the syntax error is placed", () => /logic\.js:3/.test(dev.log()));
  await visitor.startSigningIn(name);
  assert.equal(await visitor.prompt(), "Your digits, please.");
  edit("manifest.json", '"bits"', '"bitz"');
  await until("the manifest's error is named", () => /manifest\.json: unknown field `bitz`/.test(dev.log()));

  edit("logic.js", "const LENGTH = ;", "const LENGTH = 7;");
  edit("logic.js", "Your digits, please.", "Mended.");
  edit("manifest.json", '"bitz"', '"bits"');
  await seesPrompt(visitor, "Mended.");
  await keypad.enter(visitor, secret);
  await visitor.seesSignedInAs(name);
  assert.equal(dev.log().match(/^error: /gm).length, 2, dev.log());
});

test("a scheme of few bits is offered, alone, and its faults show on the page", async (t) => {
  const { folder, edit } = await newModule("weak");
  edit("manifest.json", "23.2", "3");
  edit("logic.js", "return { entry: state.assigned };", 'throw new Error("not written yet");');
  const visitor = await visit(t, await startDev(t, folder));
  await visitor.startRegistering();
  assert.equal(await visitor.page.locator("[name=scheme]").count(), 1);
  await visitor.choose(keypad);
  await audit(visitor, "starter");
  for (const digit of await visitor.frame.locator(".number").innerText()) await mouse.press(visitor.frameButton(digit));
  await mouse.press(visitor.frameButton("Continue"));
  await visitor.page.getByRole("alert").getByText("not written yet").waitFor();
});

test("the code of the tutorial passes the checks, and signs in", async (t) => {
  const { folder, save } = await newModule("treasure-walk");
  const tutorial = readFileSync(new URL("../../docs/writing-a-scheme.md", import.meta.url), "utf8");
  for (const [, file, text] of tutorial.matchAll(/^`([\w.]+)`\n\n```\w+\n(.*?)^```/gms)) save(file, text);
  assert.match(await runCyoa("scheme", "check", folder), /^treasure-walk@1 passed/);

  const walk = buttonScheme("Treasure walk", ".walk", ", ");
  const visitor = await visit(t, await startDev(t, folder));
  const { name, secret } = await visitor.register(walk);
  await visitor.signOut();
  await visitor.startSigningIn(name);
  await audit(visitor, "treasure-walk");
  await walk.enter(visitor, secret);
  await visitor.seesSignedInAs(name);
});
