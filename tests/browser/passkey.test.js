import assert from "node:assert/strict";
import { after, test } from "node:test";
import passkey, { device } from "./schemes/passkey.js";
import { visit } from "./support/browser.js";
import { startDemo } from "./support/servers.js";

const demo = await startDemo({ after });

test("two accounts keep a passkey each on one device, and a device without one is told so", async (t) => {
  const visitor = await visit(t, demo);
  const first = await visitor.register(passkey);
  await visitor.signOut();
  const second = await visitor.register(passkey);
  await visitor.signOut();
  const { credentials } = await (await device(visitor))("getCredentials");
  const labels = [first, second].map(({ name }) => `${name} (Notice board)`);
  assert.deepEqual(credentials.map(({ userName }) => userName).sort(), labels.sort());
  await visitor.startSigningIn(first.name);
  await passkey.enter(visitor, first.secret);
  await visitor.seesSignedInAs(first.name);

  const stranger = await visit(t, demo);
  await device(stranger);
  await stranger.startSigningIn(first.name);
  await stranger.input.press(stranger.control("Use my passkey"));
  await stranger.page.getByRole("alert").waitFor();
  await stranger.seesNotice(/No passkey was used/);
});
