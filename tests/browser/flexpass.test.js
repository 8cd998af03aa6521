import assert from "node:assert/strict";
import { after, test } from "node:test";
import flexpass, { PHRASE, answer, asksForText, search } from "./schemes/flexpass.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { startDemo } from "./support/servers.js";
import { pick, tileNames } from "./support/tiles.js";

const demo = await startDemo({ after });

test("one enrolment signs in both ways, and the way used last comes first", async (t) => {
  const visitor = await visit(t, demo);
  const { name, secret } = await visitor.register(flexpass);
  assert.equal(secret.key, "PlacesWeVisitedInEurope in May");
  const comeBackTo = async (way) => {
    await visitor.signOut();
    await visitor.startSigningIn(name);
    assert.equal(await asksForText(visitor), way === "text");
  };

  await comeBackTo("pictures");
  for (const way of ["text", "pictures"]) {
    await visitor.submit(`Use ${way} instead`);
    if (way === "text") assert.equal(await visitor.page.locator("[type=password]").getAttribute("autocomplete"), "current-password");
    await flexpass.enter(visitor, secret);
    await visitor.seesSignedInAs(name);
    await comeBackTo(way);
  }
  await audit(visitor, "flexpass-grid");
});

test("a short key can be mended, a slip gets a suggestion, and picks outlast a search", async (t) => {
  const visitor = await visit(t, demo);
  await visitor.startRegistering();
  await visitor.choose(flexpass);
  await answer(visitor, "Your phrase", "Places we saw");
  // A refusal leaves the view as it is, so only the notice shows that it came.
  await visitor.input.press(visitor.frameButton("Continue"));
  await visitor.page.getByRole("alert").getByText("too short").waitFor();
  await audit(visitor, "flexpass-key");
  await answer(visitor, "Your text key", PHRASE);

  await search(visitor, "girafe");
  assert.deepEqual(await tileNames(visitor), []);
  await visitor.submit(visitor.frameButton("giraffe"));
  await pick(visitor, ["giraffe"]);
  await search(visitor, "zoo");
  await pick(visitor, ["zebra", "lion"]);
  await audit(visitor, "flexpass-search");
  await visitor.input.press(visitor.control("Undo"));
  await visitor.frame.getByText("2 of 5").waitFor();
  const chosen = await visitor.frame.locator(".chosen img").evaluateAll((pictures) => pictures.map(({ alt }) => alt));
  assert.deepEqual(chosen, ["giraffe", "zebra"]);
});
