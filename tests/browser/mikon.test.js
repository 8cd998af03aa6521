import assert from "node:assert/strict";
import { after, test } from "node:test";
import mikon, { onPage, onPaper, paper, pick, tiles } from "./schemes/mikon.js";
import { visit } from "./support/browser.js";
import { mouse } from "./support/inputs.js";
import { startDemo } from "./support/servers.js";

const { homework } = await startDemo({ after });

async function drag(visitor, from, to) {
  const { mouse } = visitor.page;
  await mouse.move(...(await onPage(visitor, from)));
  await mouse.down();
  await mouse.move(...(await onPage(visitor, to)), { steps: 12 });
  await mouse.up();
}

test("dragging draws lines and stretches shapes, and Undo takes them back", async (t) => {
  const visitor = await visit(t, homework);
  await visitor.startRegistering();
  await visitor.choose(mikon);
  await drag(visitor, [4, 4], [52, 40]);
  assert.match(await onPaper(visitor), /^<path d="M4,4 4,4 8,7 .* 52,40"/);
  await mouse.press(visitor.frameButton("Square"));
  await drag(visitor, [50, 30], [10, 10]);
  assert.match(await onPaper(visitor), /translate\(10 10\)/);
  await mouse.press(visitor.control("Undo"));
  await paper(visitor).locator("polygon").waitFor({ state: "detached" });
  await visitor.submit(visitor.frameButton("Next picture"));
  assert.match(await visitor.prompt(), /picture 2 of 4/);
});

test("a marker says that a set is answered, and nothing says with which picture", async (t) => {
  const visitor = await visit(t, homework);
  const { name, secret } = await visitor.register(mikon);
  await visitor.signOut();
  await visitor.startSigningIn(name);
  const markers = () => visitor.frame.locator(".marker").allInnerTexts();
  const grids = () => visitor.frame.getByRole("toolbar").evaluateAll((all) => all.map((grid) => grid.outerHTML));
  const before = await grids();

  await mouse.press(visitor.frameButton("Report a picture"));
  await mouse.press(tiles(visitor, 0).nth(5));
  await visitor.frame.getByText("Your report is sent when you sign in").waitFor();
  assert.deepEqual(await markers(), Array(4).fill("Not picked yet"));

  await pick(visitor, secret);
  await visitor.frame.locator(".flash").last().waitFor({ state: "detached" });
  assert.deepEqual(await markers(), Array(4).fill("✓ Picked"));
  assert.deepEqual(await grids(), before);
  assert.equal(await visitor.frame.locator(".tile:focus").count(), 0);
  await visitor.submit(visitor.frameButton("Continue"));
  await visitor.seesSignedInAs(name);
});
