// What every scheme must do, by every input.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { visit } from "./support/browser.js";
import { inputs } from "./support/inputs.js";
import { headingsOf, schemes, siteFor } from "./support/schemes.js";
import { startDemo } from "./support/servers.js";
import { WRONG_ENTRY } from "./support/visitor.js";

const demo = await startDemo({ after });

test("every scheme on the chooser has a driver, which names the right site", async (t) => {
  for (const [site, expected] of [[demo, schemes.filter(({ site }) => !site)], [demo.homework, schemes]]) {
    const visitor = await visit(t, site);
    await visitor.startRegistering();
    const offered = await visitor.page.locator("[name=scheme]").evaluateAll((buttons) => buttons.map(({ value }) => value));
    assert.deepEqual(offered.sort(), expected.map(({ id }) => id).sort());
  }
});

for (const scheme of schemes) {
  for (const input of inputs) {
    test(`${scheme.id} by ${input.name} registers, refuses a wrong entry and signs in`, async (t) => {
      const visitor = await visit(t, siteFor(demo, scheme), { input });
      const { name, secret } = await visitor.register(scheme);
      await visitor.signOut();

      await visitor.startSigningIn(name);
      await scheme.enter(visitor, scheme.wrong(secret));
      await visitor.seesNotice(WRONG_ENTRY);
      await scheme.enter(visitor, secret);
      await visitor.seesSignedInAs(name);
    });
  }

  test(`${scheme.id} has a tutorial that forgives a mismatch and saves nothing`, async (t) => {
    const visitor = await visit(t, siteFor(demo, scheme));
    const name = await visitor.startRegistering();
    await visitor.submit(`Try it first : ${scheme.name}`);
    const tips = () => visitor.page.locator(".coaching li").allInnerTexts();
    const tipsForCreating = await tips();
    assert.notDeepEqual(tipsForCreating, []);

    const secret = await scheme.create(visitor);
    assert.notDeepEqual(await tips(), tipsForCreating);
    await scheme.enter(visitor, scheme.wrong(secret));
    await visitor.seesNotice(scheme.mismatch ?? /not the same/);
    await scheme.enter(visitor, secret);
    await visitor.seesHeading("You have got it");

    await visitor.submit("Use this way for real");
    await visitor.seesHeading(headingsOf(scheme)[0]);
    assert.deepEqual(await tips(), []);
    // The name is still free.
    await visitor.startRegistering(name);
    await visitor.seesNoNotice();
  });
}
