// This runs at the authority, where the user cannot change it. Every rule belongs here.

const LENGTH = 7;
const DIGITS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

/**
 * @param {string} prompt
 * @param {Random} random
 * @param {string} [assigned]
 * @returns {Show}
 */
function keypad(prompt, random, assigned) {
  const keys = random.shuffle(DIGITS);
  return { view: { prompt, data: { keys, length: LENGTH, assigned } }, state: { keys, assigned } };
}

/**
 * The digits that an input stands for. The page sends places, so a copied request is worthless.
 * @param {unknown} input
 * @param {number[]} keys
 */
function digitsOf(input, keys) {
  const isValid = Array.isArray(input) && input.length === LENGTH && input.every((place) => DIGITS.includes(place));
  return isValid ? input.map((place) => keys[place]).join("") : null;
}

/** @param {Random} random */
const randomNumber = (random) => Array.from({ length: LENGTH }, () => random.below(10)).join("");

/** @type {Create} */
export function create({ state, input, random }) {
  if (input === undefined) return keypad("This is your number. Tap it in, and remember it.", random, randomNumber(random));
  if (digitsOf(input, state.keys) !== state.assigned) return { refuse: "Tap the number that is shown." };
  return { entry: state.assigned };
}

/** @type {Enter} */
export function enter({ state, input, random }) {
  if (input === undefined) return keypad("Tap your number.", random);
  const entry = digitsOf(input, state.keys);
  return entry ? { entry } : { refuse: "Tap seven digits." };
}

/**
 * This scheme keeps no cue, so there is nothing to make up.
 * @type {Decoy}
 */
export function decoy() {
  return null;
}

/** @type {Play} */
export function play({ view, memory, random }) {
  const number = view.data.assigned ?? memory ?? randomNumber(random);
  return { input: [...number].map((digit) => view.data.keys.indexOf(Number(digit))), memory: number };
}
