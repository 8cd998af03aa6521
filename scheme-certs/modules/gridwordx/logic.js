// GridWordX (Cil and Bicakci, 2013): three assigned words of 104, in order. A word may repeat, so there are 104³.

const LENGTH = 3;

// Four letters at most, so that eight fit across a phone. None begins another, so a typed word is never in doubt.
const WORDS = `
  ant  bag  ball barn bath bean bear bed
  bee  bell bike bird boat book bowl box
  bus  cake cap  car  cat  chef coat coin
  corn cow  crab cup  deer desk dish dog
  door drum duck ear  egg  farm fire fish
  fork fox  frog gate gem  glue gold harp
  hat  hen  hill hook ice  ink  jam  jet
  key  king kite kiwi lake lamp leaf lion
  log  mask milk moon moth nest nose nut
  oak  owl  park pen  pie  pig  plum pond
  pony rain rice ring road rock roof rose
  salt ship shoe snow sock sofa soup star
  sun  taxi tent toy  tree van  wolf zoo
`.trim().split(/\s+/);

/** @param {Random} random */
const randomWords = (random) => Array.from({ length: LENGTH }, () => WORDS[random.below(WORDS.length)]);

/**
 * The page sends aliases that hold for this view only, so a copied request is worthless.
 * @param {string} prompt
 * @param {Random} random
 * @param {string[]} [assigned]
 * @returns {Show}
 */
function grid(prompt, random, assigned) {
  const aliases = Object.fromEntries(WORDS.map((word) => [word, random.token()]));
  return { view: { prompt, data: { aliases, length: LENGTH, assigned } }, state: { aliases, assigned } };
}

/** @param {Random} random */
const suggest = (random) =>
  grid("These are your words. Tap or type them in this order, and remember them.", random, randomWords(random));

/**
 * The entry that an input stands for, or null.
 * @param {any} input
 * @param {Record<string, string>} aliases
 */
function entryOf(input, aliases) {
  if (!Array.isArray(input?.picks) || input.picks.length !== LENGTH) return null;
  const words = input.picks.map((/** @type {unknown} */ pick) => WORDS.find((word) => aliases[word] === pick));
  return words.includes(undefined) ? null : words.join(" ");
}

/** @type {Create} */
export function create({ state, input, random }) {
  if (input === undefined) return suggest(random);
  if (input?.shuffle === true) return { ...suggest(random), undoable: true };
  const entry = state.assigned.join(" ");
  return entryOf(input, state.aliases) === entry ? { entry } : { refuse: "Use the three words shown, in that order." };
}

/** @type {Enter} */
export function enter({ state, input, random }) {
  if (input === undefined) return grid("Tap or type your three words, in order.", random);
  const entry = entryOf(input, state.aliases);
  return entry ? { entry } : { refuse: "Give three words from the grid." };
}

/**
 * Everyone sees the same grid, so there is no cue to make up.
 * @type {Decoy}
 */
export function decoy() {
  return null;
}

/** @type {Play} */
export function play({ view, memory, random }) {
  /** @type {string[]} */
  const words = view.data.assigned ?? memory ?? randomWords(random);
  return { input: { picks: words.map((word) => view.data.aliases[word]) }, memory: words };
}
