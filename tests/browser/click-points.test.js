import assert from "node:assert/strict";
import { after, test } from "node:test";
import clickPoints, { HEIGHT, WIDTH, chooseSpot, middle, onPage } from "./schemes/click-points.js";
import { visit } from "./support/browser.js";
import { mouse, touch } from "./support/inputs.js";
import { startDemo } from "./support/servers.js";
import { WRONG_ENTRY } from "./support/visitor.js";

const demo = await startDemo({ after });

const CORNERS_EDGES_AND_CENTRE = [0, 225, WIDTH - 1].flatMap((x) => [0, 165, HEIGHT - 1].map((y) => ({ x, y })));

/** The clicks that reach the authority from now on. */
function recordClicks({ page }) {
  const clicks = [];
  page.on("request", (request) => {
    const input = new URLSearchParams(request.postData() ?? "").get("_input");
    if (input) clicks.push(JSON.parse(input).click);
  });
  return clicks;
}

for (const [input, widths] of [[mouse, [360, 601, 1280]], [touch, [320, 360, 768]]]) {
  test(`a ${input.name} press sends exactly the pixel under it, at widths ${widths.join(", ")}`, async (t) => {
    const visitor = await visit(t, demo, { input });
    await visitor.startRegistering();
    await visitor.choose(clickPoints);
    // Confirmation takes clicks anywhere, as often as one likes.
    await clickPoints.create(visitor);
    const clicks = recordClicks(visitor);
    for (const width of widths) {
      await visitor.page.setViewportSize({ width, height: 900 });
      await visitor.reload();
      for (const point of CORNERS_EDGES_AND_CENTRE) await chooseSpot(visitor, point);
      assert.deepEqual(clicks.splice(0), CORNERS_EDGES_AND_CENTRE, `at ${width} px`);
    }
  });

  test(`by ${input.name}, 9 pixels off signs in and 10 does not`, async (t) => {
    const visitor = await visit(t, demo, { input });
    const { name, secret } = await visitor.register(clickPoints);
    const shifted = (shifts) => secret.map(({ x, y }, index) => ({ x: x + shifts[index][0], y: y + shifts[index][1] }));
    const nineOff = [[9, 9], [-9, -9], [9, -9], [-9, 9], [0, 9]];
    await visitor.signOut();

    await visitor.startSigningIn(name);
    for (const tenOff of [nineOff.with(0, [10, 9]), nineOff.with(1, [-9, -10])]) {
      await clickPoints.enter(visitor, shifted(tenOff));
      await visitor.seesNotice(WRONG_ENTRY);
    }
    await clickPoints.enter(visitor, shifted(nineOff));
    await visitor.seesSignedInAs(name);
  });
}

test("the second half of a double click does not land on the next picture", async (t) => {
  const visitor = await visit(t, demo);
  await visitor.startRegistering();
  await visitor.choose(clickPoints);
  const [first, second] = await clickPoints.create(visitor);
  const clicks = recordClicks(visitor);

  await chooseSpot(visitor, first);
  await visitor.page.mouse.down({ clickCount: 2 });
  await visitor.page.mouse.up({ clickCount: 2 });
  await chooseSpot(visitor, second);
  assert.deepEqual(clicks, [first, second]);
});

test("while creating, a click outside the bright square is explained and not sent", async (t) => {
  const visitor = await visit(t, demo);
  await visitor.startRegistering();
  await visitor.choose(clickPoints);
  const clicks = recordClicks(visitor);
  const { x, y } = await middle(visitor);
  await visitor.page.mouse.click(...(await onPage(visitor, { x: (x + 200) % WIDTH, y })));
  await visitor.frame.getByText("outside the bright square").waitFor();
  assert.deepEqual(clicks, []);
});
