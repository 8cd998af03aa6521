// Pass-Go (Tao and Adams, 2008): dots and lines on the points of a 9 × 9 board.
//
// Every rule is here, because a user can change page.js and cannot change this file.

/** @typedef {[x: number, y: number]} Point Counted from the top left. */
/** @typedef {Point[]} Stroke Each point is next to the one before. A dot is a stroke of one point. */
/** @typedef {Stroke[]} Drawing Order and direction count. */

const SIZE = 9;
const MAX_LENGTH = 100;
/** @type {Point[]} The reference points, as on a Go board. */
const STARS = [[2, 2], [6, 2], [4, 4], [2, 6], [6, 6]];
/** @type {Point[]} */
const CORNERS = [[0, 0], [8, 0], [0, 8], [8, 8]];

const NOT_A_DRAWING = { refuse: `Draw dots and lines on the grid, with ${MAX_LENGTH} points at most.` };

/** @type {Create} */
export function create({ options, input }) {
  const minLength = options.min_length;
  if (input === undefined) return board(`Draw dots and lines that use at least ${minLength} points.`, minLength, true);
  if (!isDrawing(input)) return NOT_A_DRAWING;

  const points = input.flat();
  if (points.length < minLength) return { refuse: `That is too short. Use at least ${minLength} points.` };
  if (areInLine(points)) return { refuse: "One straight line is too easy to guess. Add something beside it." };
  if (points.every(isLandmark)) return { refuse: "Corners and marked points are too easy to guess. Use others too." };
  return { entry: spell(input) };
}

/**
 * It takes a drawing of any length: the site may have had another minimum when this one was made.
 * @type {Enter}
 */
export function enter({ input }) {
  if (input === undefined) return board("Draw your dots and lines, in the same order.", 1, false);
  return isDrawing(input) ? { entry: spell(input) } : NOT_A_DRAWING;
}

/**
 * Everyone sees the same empty board, so there is no cue to make up.
 * @type {Decoy}
 */
export function decoy() {
  return null;
}

/** @type {Play} */
export function play({ view, memory, random }) {
  const drawing = memory ?? doodle(Math.max(view.data.minLength, 6), random);
  return { input: drawing, memory: drawing };
}

/** @type {(prompt: string, minLength: number, creating: boolean) => Show} */
const board = (prompt, minLength, creating) => ({
  view: { prompt, data: { size: SIZE, stars: STARS, minLength, maxLength: MAX_LENGTH, creating } },
});

/**
 * The one spelling of a drawing, such as "c3-d3-e4 i1". Accounts depend on it, so it may never change.
 * @param {Drawing} drawing
 */
const spell = (drawing) => drawing.map((stroke) => stroke.map(nameOf).join("-")).join(" ");

/** @param {Point} point */
const nameOf = ([x, y]) => `${"abcdefghi"[x]}${y + 1}`;

// An input can be any JSON at all, so it is checked from the outside in.

/** @typedef {(value: any) => boolean} Check */

/** @type {Check} */
const isDrawing = (value) => isListOf(value, isStroke) && value.flat().length <= MAX_LENGTH;

/** @type {Check} */
const isStroke = (value) => isListOf(value, isPoint) && isUnbroken(value);

/** @type {Check} */
const isPoint = (value) => isListOf(value, (n) => Number.isInteger(n) && n >= 0 && n < SIZE) && value.length === 2;

/** @type {(value: unknown, isItem: Check) => boolean} */
const isListOf = (value, isItem) => Array.isArray(value) && value.length > 0 && value.every(isItem);

/** @param {Point[]} points */
const isUnbroken = (points) => points.slice(1).every((point, index) => areNeighbours(points[index], point));

/** @type {(a: Point, b: Point) => number} In moves of a chess king. */
const distance = ([ax, ay], [bx, by]) => Math.max(Math.abs(ax - bx), Math.abs(ay - by));

/** @type {(a: Point, b: Point) => boolean} */
const areNeighbours = (a, b) => distance(a, b) === 1;

/** @param {Point} point */
const isLandmark = (point) => [...STARS, ...CORNERS].some((landmark) => distance(landmark, point) === 0);

/**
 * Whether one ruler touches them all, as it does any one or two points.
 * @param {Point[]} points
 */
function areInLine(points) {
  const [ax, ay] = points[0];
  const [bx, by] = points.find((point) => distance(point, points[0]) > 0) ?? points[0];
  return points.every(([x, y]) => (x - ax) * (by - ay) === (y - ay) * (bx - ax));
}

/**
 * What the simulated person draws: any allowed drawing of this length can come up.
 * @param {number} length
 * @param {Random} random
 * @returns {Drawing}
 */
function doodle(length, random) {
  /** @type {Drawing} */
  const drawing = [];
  for (let count = 0; count < length; count += 1) {
    const stroke = drawing.at(-1) ?? [];
    /** @type {Point} */
    const point = [random.below(SIZE), random.below(SIZE)];
    const joins = stroke.length > 0 && areNeighbours(stroke[stroke.length - 1], point) && random.below(2) === 0;
    if (joins) stroke.push(point);
    else drawing.push([point]);
  }
  const points = drawing.flat();
  return areInLine(points) || points.every(isLandmark) ? doodle(length, random) : drawing;
}
