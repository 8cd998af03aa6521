import { test } from "node:test";
import password from "./schemes/password.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { keypad } from "./support/keypad.js";
import { newTerminal, startAuthority, startNodeSite } from "./support/servers.js";

test("at a site without `update`, the user of a deprecated module is told to keep the old secret", async (t) => {
  const [authority, { cyoa, path }] = [await startAuthority(t), newTerminal()];
  await cyoa("scheme", "new", "keypad");
  await authority.command("module", "install", path("keypad"));
  const site = await startNodeSite(t, authority, "--enable", "keypad");
  const { name, secret } = await (await visit(t, site)).register(keypad);
  await authority.command("module", "deprecate", "keypad@1");

  const visitor = await visit(t, site);
  await visitor.startSigningIn(name);
  await keypad.enter(visitor, secret);
  await visitor.choose(password);
  await password.enter(visitor, await password.create(visitor));
  await visitor.seesHeading("Keep your old secret");
  await audit(visitor, "keeping");
  await visitor.submit("Continue");
  await visitor.seesSignedInAs(name);
});
