import assert from "node:assert/strict";
import { test } from "node:test";
import { create, enter } from "../../scheme-certs/modules/gridwordx/logic.js";

let drawn = 0;
const random = { below: (bound) => (drawn += 1) % bound, token: () => `alias-${(drawn += 1)}` };
const inputFor = ({ view }, words) => ({ picks: words.map((word) => view.data.aliases[word]) });

test("there are 104 short words, and none begins another", () => {
  const words = Object.keys(enter({ random }).view.data.aliases);
  assert.equal(words.length, 104);
  for (const word of words) {
    assert.match(word, /^[a-z]{3,4}$/);
    assert.deepEqual(words.filter((other) => other.startsWith(word)), [word]);
  }
});

test("only the words last suggested, in their order, make a secret", () => {
  const first = create({ random });
  const second = create({ state: first.state, input: { shuffle: true }, random });
  const answer = (words) => create({ state: second.state, input: inputFor(second, words), random });
  const { assigned } = second.view.data;
  assert.ok(answer(first.view.data.assigned).refuse);
  assert.ok(answer(assigned.toReversed()).refuse);
  assert.equal(answer(assigned).entry, assigned.join(" "));
});

test("an input holds for its own view only", () => {
  const [first, second] = [enter({ random }), enter({ random })];
  const input = inputFor(first, ["cat", "hat", "zoo"]);
  assert.equal(enter({ state: first.state, input }).entry, "cat hat zoo");
  assert.ok(enter({ state: second.state, input }).refuse);
});
