import assert from "node:assert/strict";
import { after, test } from "node:test";
import passtiles from "./schemes/passtiles.js";
import password from "./schemes/password.js";
import { visit } from "./support/browser.js";
import { startDemo } from "./support/servers.js";

const demo = await startDemo({ after }, { firstStart: true });

test("a first start certifies the example modules for both sites", async (t) => {
  for (const site of [demo, demo.homework]) {
    const visitor = await visit(t, site);
    await visitor.startRegistering();
    assert.equal(await visitor.page.locator("[name=scheme]:is([value=gridwordx], [value=pass-go])").count(), 2);
  }
});

test("one name has a different scheme on each site, and each site links to the other", async (t) => {
  const visitor = await visit(t, demo);
  const cross = async (link, site) => {
    await visitor.submit(link);
    visitor.site = site;
    assert.equal(new URL(visitor.page.url()).origin, site.url);
  };
  const signInAgain = async (scheme, { name, secret }) => {
    await visitor.signOut();
    await visitor.startSigningIn(name);
    await scheme.enter(visitor, secret);
    await visitor.seesSignedInAs(name);
  };
  const onBoard = await visitor.register(password);
  await cross("Homework page", demo.homework);
  const onHomework = await visitor.register(passtiles, onBoard.name);
  await signInAgain(passtiles, onHomework);
  await cross("Notice board", demo);
  await signInAgain(password, onBoard);
});
