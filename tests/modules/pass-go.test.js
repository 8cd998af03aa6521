// The rules of Pass-Go, and the count behind its `bits`. Its logic is plain JavaScript, so Node.js can run it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { create, enter } from "../../scheme-certs/modules/pass-go/logic.js";

const manifest = JSON.parse(readFileSync(new URL("../../scheme-certs/modules/pass-go/manifest.json", import.meta.url)));

const BOARD = Array.from({ length: 81 }, (_, index) => [index % 9, Math.floor(index / 9)]);
const LANDMARKS = BOARD.filter(([x, y]) => x % 2 === 0 && (x === y || x + y === 8));
const touches = ([ax, ay], [bx, by]) => Math.max(Math.abs(ax - bx), Math.abs(ay - by)) === 1;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const make = (input, min_length = 6) => create({ options: { min_length }, input });

/** Drawings on these points. Each next point starts a stroke or, if it touches the last, may continue one. */
function drawings(points, length) {
  let endingAt = points.map(() => 1);
  for (let drawn = 1; drawn < length; drawn += 1) {
    endingAt = points.map((next) => sum(points.map((last, index) => endingAt[index] * (touches(last, next) ? 2 : 1))));
  }
  return sum(endingAt);
}

/** Those that stay on one point, and those on two or more points of one straight line. */
function straightDrawings(points, length) {
  const through = ([ax, ay], [bx, by]) => points.filter(([x, y]) => (x - ax) * (by - ay) === (y - ay) * (bx - ax));
  const lines = points.flatMap((a, index) => points.slice(0, index).map((b) => through(a, b)));
  const distinct = [...new Map(lines.map((line) => [line.join(" "), line])).values()];
  return points.length + sum(distinct.map((line) => drawings(line, length) - line.length));
}

const bentDrawings = (points, length) => drawings(points, length) - straightDrawings(points, length);
const allowed = (length) => bentDrawings(BOARD, length) - bentDrawings(LANDMARKS, length);

test("the count agrees with the logic on every drawing of three points, and each has its own spelling", () => {
  const extend = (drawing) =>
    BOARD.flatMap((point) => {
      const stroke = drawing.at(-1);
      const apart = [...drawing, [point]];
      return touches(stroke.at(-1), point) ? [apart, drawing.with(-1, [...stroke, point])] : [apart];
    });
  const entries = new Set();
  for (const first of BOARD) {
    for (const drawing of extend([[first]]).flatMap(extend)) entries.add(make(drawing, 3).entry);
  }
  entries.delete(undefined);
  assert.equal(entries.size, allowed(3));
});

test("bits is the count at the lowest minimum that a site can set, rounded down", () => {
  const count = allowed(manifest.options.min_length.range[0]);
  assert.equal(count, 421_177_751_896);
  assert.equal(manifest.bits, Math.floor(Math.log2(count) * 10) / 10);
});

test("short and obvious drawings are refused with the reason", () => {
  const row = BOARD.slice(0, 6);
  assert.match(make([row]).refuse, /straight line/);
  assert.match(make(row.map(() => [[3, 4]])).refuse, /straight line/);
  assert.match(make(LANDMARKS.map((point) => [point])).refuse, /marked points/);
  assert.equal(make([row, [[0, 1]]], 7).entry, "a1-b1-c1-d1-e1-f1 a2");
  assert.match(make([row, [[0, 1]]], 8).refuse, /at least 8/);
});

test("jumps, pauses, points off the board and overlong drawings are not drawings", () => {
  const dots = (count) => Array(count).fill([[0, 0]]);
  const bad = [[[[0, 0], [2, 0]]], [[[0, 0], [0, 0]]], [[[9, 0]]], [[[0.5, 0]]], [[["1", 0]]], [[[1]]], [[]], [], null, dots(101)];
  for (const input of bad) assert.match(enter({ input }).refuse, /on the grid/, JSON.stringify(input));
  assert.ok(enter({ input: dots(100) }).entry);
});
