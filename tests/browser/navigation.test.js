// Tabs, Back, reload, double clicks and restarts all end somewhere sensible.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import clickPoints, { chooseSpot } from "./schemes/click-points.js";
import passtiles from "./schemes/passtiles.js";
import password from "./schemes/password.js";
import persuasiveText, { OWN_PASSWORD } from "./schemes/persuasive-text.js";
import { visit } from "./support/browser.js";
import { startDemo } from "./support/servers.js";
import { pick } from "./support/tiles.js";
import { WRONG_ENTRY } from "./support/visitor.js";

const demo = await startDemo({ after });

/** A registered visitor, back at their scheme's challenge. */
async function returning(t, scheme, { site = demo, ...options } = {}) {
  const visitor = await visit(t, site, options);
  const account = await visitor.register(scheme);
  await visitor.signOut();
  await visitor.startSigningIn(account.name);
  return { visitor, ...account };
}

// One scheme that is a form, and one in a frame.
for (const scheme of [password, passtiles]) {
  test(`${scheme.id}: two tabs opened at once both sign in`, async (t) => {
    const { visitor, name, secret } = await returning(t, scheme);
    const tabs = [visitor, await visitor.newTab()];
    await Promise.all(tabs.map((tab) => tab.startSigningIn(name)));
    for (const tab of tabs) {
      await scheme.enter(tab, secret);
      await tab.seesSignedInAs(name);
    }
  });

  test(`${scheme.id}: a flow finished in one tab leads home from the other`, async (t) => {
    const { visitor, name, secret } = await returning(t, scheme);
    const twin = await visitor.newTab();
    await twin.open(visitor.page.url());
    await scheme.enter(twin, secret);
    await scheme.enter(visitor, secret);
    await visitor.seesHeading("This sign-in is finished");
    await visitor.submit(visitor.control(/^Go to/));
    await visitor.seesSignedInAs(name);
  });

  test(`${scheme.id}: reload and Back after a failure still sign in, and Back after that leads home`, async (t) => {
    const { visitor, name, secret } = await returning(t, scheme);
    await scheme.enter(visitor, scheme.wrong(secret));
    await visitor.reload();
    await visitor.seesNotice(WRONG_ENTRY);
    await visitor.back();
    if (await visitor.control("Create an account").isVisible()) await visitor.submitText("Username", name);
    await scheme.enter(visitor, secret);
    await visitor.seesSignedInAs(name);

    await visitor.back();
    await visitor.seesHeading("This sign-in is finished");
    await visitor.submit(visitor.control(/^Go to/));
    await visitor.seesSignedInAs(name);
  });

  test(`${scheme.id}: an expired flow says so, and leads back to the site`, async (t) => {
    const { visitor, secret } = await returning(t, scheme);
    await visitor.page.context().clearCookies({ name: /^cyoa_flow_/ });
    await scheme.enter(visitor, secret);
    await visitor.seesHeading("This sign-in has expired");
    await visitor.submit(visitor.control(/^Go to/));
    await visitor.seesHeading("Pin up a notice");
  });
}

test("a tab that its flow has moved past is brought up to date", async (t) => {
  const { visitor, name, secret } = await returning(t, clickPoints);
  const twin = await visitor.newTab();
  await twin.open(visitor.page.url());
  await chooseSpot(twin, secret[0]);
  await chooseSpot(visitor, secret[0]);
  await visitor.seesNotice(/out of date/);
  await visitor.reload();
  assert.match(await visitor.prompt(), /^Picture 2 of 5/);
  await clickPoints.enter(visitor, secret.slice(1));
  await visitor.seesSignedInAs(name);
});

test("Back from making a secret returns to the chooser, where another scheme works", async (t) => {
  const visitor = await visit(t, demo);
  const name = await visitor.startRegistering();
  await visitor.choose(clickPoints);
  await visitor.back();
  await visitor.choose(password);
  await password.enter(visitor, await password.create(visitor));
  await visitor.seesSignedInAs(name);
});

test("cancelling returns to the site, signed out", async (t) => {
  const visitor = await visit(t, demo);
  await visitor.startRegistering();
  await visitor.submit(visitor.control(/^Cancel/));
  assert.match(await visitor.page.getByRole("status").innerText(), /You cancelled/);
});

/** The second click comes while the first is on its way, as on a slow network. Gives the number of posts. */
async function doubleClick(visitor, button) {
  const { page } = visitor;
  const { x, y, width, height } = await button.boundingBox();
  let [posts, release] = [0, undefined];
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/scheme", async (route) => {
    if (route.request().method() === "POST") posts += 1;
    await released;
    await route.continue();
  });
  await visitor.answered(async () => {
    const firstPost = page.waitForRequest("**/scheme");
    await page.mouse.click(x + width / 2, y + height / 2);
    await firstPost;
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    release();
  });
  await page.unroute("**/scheme");
  return posts;
}

test("a double click on a form's button is sent once", async (t) => {
  const visitor = await visit(t, demo);
  await visitor.startRegistering();
  await visitor.choose(persuasiveText);
  await visitor.page.getByLabel("Starting password").fill(OWN_PASSWORD);
  for (const button of ["Continue", "Shuffle", "Undo"]) {
    assert.equal(await doubleClick(visitor, visitor.control(button)), 1, button);
    await visitor.seesNoNotice();
  }
});

test("a double click in a frame is sent once, and signs in", async (t) => {
  const { visitor, name, secret } = await returning(t, passtiles);
  await pick(visitor, secret.mine);
  assert.equal(await doubleClick(visitor, visitor.frameButton("Continue")), 1);
  await visitor.seesSignedInAs(name);
});

test("a password works without JavaScript", async (t) => {
  const { visitor, name, secret } = await returning(t, password, { javaScriptEnabled: false });
  assert.equal(await visitor.control("Show what you typed").count(), 0);
  await password.enter(visitor, password.wrong(secret));
  await visitor.seesNotice(WRONG_ENTRY);
  await password.enter(visitor, secret);
  await visitor.seesSignedInAs(name);
});

test("a restart ends the flows under way, and keeps the accounts", async (t) => {
  const site = await startDemo(t);
  const { visitor, name, secret } = await returning(t, passtiles, { site });
  await site.restart();
  await visitor.reload();
  await visitor.seesHeading("This sign-in has expired");
  await visitor.startSigningIn(name);
  await passtiles.enter(visitor, secret);
  await visitor.seesSignedInAs(name);
});
