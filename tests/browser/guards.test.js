// The proof-of-work check, and the frame's sandbox.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import clickPoints from "./schemes/click-points.js";
import passtiles from "./schemes/passtiles.js";
import password from "./schemes/password.js";
import { visit } from "./support/browser.js";
import { startDemo } from "./support/servers.js";
import { until } from "./support/until.js";
import { WRONG_ENTRY } from "./support/visitor.js";

const demo = await startDemo({ after });

for (const scheme of [password, clickPoints]) {
  test(`${scheme.id}: after three failures in an unknown browser, the check solves itself`, async (t) => {
    const { name, secret } = await (await visit(t, demo)).register(scheme);
    const visitor = await visit(t, demo);
    const check = visitor.page.locator("#check");
    await visitor.startSigningIn(name);
    for (let failures = 0; failures < 3; failures += 1) {
      assert.equal(await check.count(), 0);
      await scheme.enter(visitor, scheme.wrong(secret));
      await visitor.seesNotice(WRONG_ENTRY);
    }
    assert.match(await check.innerText(), /quick check/);
    await scheme.enter(visitor, secret);
    await visitor.seesSignedInAs(name);
  });
}

async function openFrame(t, options) {
  const visitor = await visit(t, demo, options);
  await visitor.startRegistering();
  await visitor.choose(passtiles);
  return { visitor, frame: visitor.page.frames()[1] };
}

test("a frame reaches no cookie, storage, parent or network", async (t) => {
  const { visitor, frame } = await openFrame(t);
  const outcomes = await frame.evaluate(async (url) => {
    const outcome = (attempt) => Promise.resolve().then(attempt).then(() => "allowed", (error) => error.name);
    return {
      cookie: await outcome(() => document.cookie),
      storage: await outcome(() => localStorage.length),
      parent: await outcome(() => parent.document.title),
      // Without CORS in the way, only the CSP can stop this.
      fetch: await outcome(() => fetch(url, { mode: "no-cors" })),
    };
  }, `${demo.issuer}/.well-known/openid-configuration`);
  assert.deepEqual(outcomes, { cookie: "SecurityError", storage: "SecurityError", parent: "SecurityError", fetch: "TypeError" });

  await until("the violation is logged", () => visitor.errors.length > 0);
  await visitor.page.close();
  for (const error of visitor.errors.splice(0)) assert.match(error, /Content Security Policy/);
});

test("a frame that loads another document is removed", async (t) => {
  const { visitor, frame } = await openFrame(t);
  await frame.evaluate(() => void setTimeout(() => location.reload()));
  await visitor.page.locator("iframe").waitFor({ state: "detached" });
  await visitor.seesNotice(/we stopped it/);
});

test("a frame gets its full height before it is scrolled into sight", async (t) => {
  const { visitor } = await openFrame(t);
  await visitor.page.setViewportSize({ width: 360, height: 100 });
  await visitor.page.evaluate(() => scrollTo(0, 0));
  await visitor.reload();
  const { y, height } = await visitor.page.locator("iframe").boundingBox();
  assert.ok(y > 100 && height > 400, `at ${y}, ${height} px high`);
});
