// A module's whole life, by the commands that its author, a certifier and an operator would type.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { keypad } from "./support/keypad.js";
import { newTerminal, startDemo } from "./support/servers.js";
import { WRONG_ENTRY } from "./support/visitor.js";

const SITE = "Notice board";

test("a module is written, certified, used, updated, deprecated and revoked, with no restart", async (t) => {
  const demo = await startDemo(t);
  const { cyoa, path, serve } = newTerminal();
  const certifier = (...args) => cyoa("certifier", "--dir", "lab", ...args);
  const operator = (...args) => cyoa(...args, "--data-dir", demo.authorityFolder);
  const edit = (file, from, to) => writeFileSync(path(file), readFileSync(path(file), "utf8").replace(from, to));

  const key = (await certifier("init")).trim();
  const { url } = await serve(t, "certifier", "--dir", "lab", "serve");
  const status = () => cyoa("scheme", "status", "keypad", "--to", url);

  // The author's first try is refused.
  await cyoa("scheme", "new", "keypad");
  await cyoa("scheme", "check", "keypad");
  assert.match(await cyoa("scheme", "pack", "keypad"), /keypad-1\.cyoa/);
  await assert.rejects(status(), /has not been submitted/);
  await assert.rejects(cyoa("scheme", "status", "keypad", "--to", "localhost:1"), /starting with https/);
  assert.match(await cyoa("scheme", "submit", "keypad-1.cyoa", "--to", url), /is waiting/);
  await certifier("refuse", "keypad@1", "--reason", "Say that the digits are random.");
  assert.match(await status(), /refused: Say that the digits are random\./);

  edit("keypad/manifest.json", "seven digits", "seven random digits");
  await cyoa("scheme", "submit", "keypad", "--to", url, "--contact", "zoë@example.org");
  assert.match(await certifier("inspect", "keypad@1"), /refused.*> \w+ +keypad@1 .*zoë@example.org.*logic\.js/s);
  await certifier("approve", "keypad@1");
  assert.match(await status(), /is approved/);

  // Subscribing installs it, and a site then opts in.
  assert.match(await operator("trust", "add", "lab", "--key", key, "--catalogue", url), /installed keypad@1/);
  const visitor = await visit(t, demo);
  const isOffered = async () => {
    await visitor.startRegistering();
    return (await visitor.control(`Choose ${keypad.name}`).count()) > 0;
  };
  assert.equal(await isOffered(), false);
  const recoveryUrl = `${demo.url}/?recover`;
  await operator("site", "edit", SITE, "--trust", "lab", "--recovery-url", recoveryUrl);

  async function register() {
    const user = await visitor.register(keypad);
    await visitor.signOut();
    return user;
  }
  async function signIn({ name, secret }, prompt) {
    await visitor.startSigningIn(name);
    assert.equal(await visitor.prompt(), prompt);
    await keypad.enter(visitor, secret);
    await visitor.seesSignedInAs(name);
    await visitor.signOut();
  }
  const [mover, sleeper] = [await register(), await register()];
  await signIn(mover, "Tap your number.");

  // Version 2 is for new users only.
  edit("keypad/manifest.json", '"version": 1', '"version": 2');
  edit("keypad/logic.js", "Tap your number.", "Tap your seven digits.");
  await cyoa("scheme", "submit", "keypad", "--to", url);
  await certifier("approve", "keypad@2");
  assert.match(await operator("trust", "refresh"), /installed keypad@2/);
  await signIn(await register(), "Tap your seven digits.");
  await signIn(mover, "Tap your number.");

  // Deprecated: once more, and then a new secret.
  await certifier("deprecate", "keypad@1", "--reason", "Version 2 is clearer.");
  await operator("trust", "refresh");
  await visitor.startSigningIn(mover.name);
  await keypad.enter(visitor, mover.secret);
  assert.match(await visitor.page.locator("main").innerText(), /That was right.*being retired/);
  await audit(visitor, "deprecated");
  await visitor.choose(keypad);
  const secret = await keypad.create(visitor);
  await keypad.enter(visitor, secret);
  await visitor.seesSignedInAs(mover.name);
  await visitor.signOut();
  await visitor.startSigningIn(mover.name);
  await keypad.enter(visitor, mover.secret);
  await visitor.seesNotice(WRONG_ENTRY);

  // Revoked: at once, even with the keypad on the screen.
  await visitor.startSigningIn(sleeper.name);
  await certifier("revoke", "keypad@1", "--reason", "It is broken.");
  await operator("trust", "refresh");
  await keypad.enter(visitor, sleeper.secret);
  await visitor.seesHeading("This way of signing in has been withdrawn");
  await audit(visitor, "revoked");
  await visitor.startSigningIn(sleeper.name);
  await visitor.submit("Get back into my account");
  assert.equal(visitor.page.url(), recoveryUrl);
  assert.doesNotMatch(await visitor.page.locator("body").innerText(), /Signed in as/);
  await signIn({ name: mover.name, secret }, "Tap your seven digits.");
  assert.match(await operator("module", "list"), /keypad@1 .*enrolments: 1\n +lab: revoked: It is broken\./);
});
