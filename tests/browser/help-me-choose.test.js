import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import password from "./schemes/password.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { keyboard, mouse, touch } from "./support/inputs.js";
import { startDemo } from "./support/servers.js";

const demo = await startDemo({ after });

const CHOOSER = "How would you like to sign in?";
const source = readFileSync(new URL("../../authority/src/style_test/items.rs", import.meta.url), "utf8");
const TRUE_PAIRS = [...source.matchAll(/same\(\w+, "(.+)", "(.+)"\)/g)].map(([, a, b]) => `${a} and ${b}`);

const offered = ({ page }, cards = ".card") =>
  page.locator(`${cards} [name=scheme]`).evaluateAll((buttons) => buttons.map(({ value }) => value));

async function say(visitor, isTrue) {
  if (visitor.input === keyboard) await visitor.page.keyboard.press(isTrue ? "t" : "f");
  else await visitor.input.press(visitor.control(isTrue ? "True" : "False"));
}

/** Goes through the practice, and then stops the clock, so that an answer takes just as long as the test says. */
async function startQuiz(visitor, look = async () => {}) {
  const { page, input } = visitor;
  await page.clock.install({ time: 0 });
  await visitor.submit("Help me choose");
  await look("quiz-explanation");
  await input.press(visitor.control("Try a practice question"));
  await look("quiz-question");
  await page.clock.fastForward(1000);
  await say(visitor, true);
  assert.match(await page.locator("#feedback").innerText(), /That is right/);
  await look("quiz-ready");
  await page.clock.pauseAt("2000-01-01");
  await input.press(visitor.control("Start the quiz"));
}

async function answer(visitor, { kind, colour }, count = 48) {
  for (let number = 1; number <= count; number += 1) {
    const [question, things] = (await visitor.page.locator("#item").innerText()).split(/\n+/);
    await visitor.page.clock.fastForward(question === "Same colour" ? colour : kind);
    const press = () => say(visitor, TRUE_PAIRS.includes(things));
    await (number === 48 ? visitor.answered(press) : press());
  }
  await visitor.page.clock.resume();
}

for (const { input, times, words, suggests, other } of [
  { input: keyboard, times: { kind: 1500, colour: 2000 }, words: /words/, suggests: "password", other: "passtiles" },
  { input: touch, times: { kind: 2400, colour: 2000 }, words: /pictures/, suggests: "passtiles", other: "password" },
]) {
  test(`the quiz by ${input.name} puts ${suggests} and its kind first, and hides nothing`, async (t) => {
    const visitor = await visit(t, demo, { input });
    await visitor.startRegistering();
    const before = await offered(visitor);
    await startQuiz(visitor);
    await answer(visitor, times);

    await visitor.seesHeading(CHOOSER);
    assert.match(await visitor.page.locator("#advice b").innerText(), words);
    const suggested = await offered(visitor, ".card:has(.badge)");
    assert.ok(suggested.includes(suggests) && !suggested.includes(other), suggested.join());
    const isSuggested = (id) => suggested.includes(id);
    assert.deepEqual(await offered(visitor), [...before.filter(isSuggested), ...before.filter((id) => !isSuggested(id))]);
    if (input === touch) await audit(visitor, "chooser-suggested");
  });
}

test("an idle quiz suggests nothing", async (t) => {
  const visitor = await visit(t, demo, { input: keyboard });
  await visitor.startRegistering();
  await startQuiz(visitor);
  await answer(visitor, { kind: 30_000, colour: 60_000 });
  assert.match(await visitor.page.locator("#advice").innerText(), /could not tell/);
  assert.deepEqual(await offered(visitor, ".card:has(.badge)"), []);
});

test("leaving half-way sends nothing and changes nothing", async (t) => {
  const visitor = await visit(t, demo, { input: mouse });
  await visitor.startRegistering();
  const before = await offered(visitor);
  const methods = new Set();
  visitor.page.on("request", (request) => methods.add(request.method()));
  await startQuiz(visitor, (name) => audit(visitor, name));
  await answer(visitor, { kind: 1500, colour: 2000 }, 24);
  assert.equal(await visitor.page.locator("#count").innerText(), "Question 25 of 48");
  await visitor.submit("Leave the quiz and choose myself");

  assert.deepEqual([...methods], ["GET"]);
  assert.deepEqual(await offered(visitor), before);
  assert.equal(await visitor.page.locator("#advice").count(), 0);
  await visitor.choose(password);
  await visitor.seesHeading("Make your secret");
});
