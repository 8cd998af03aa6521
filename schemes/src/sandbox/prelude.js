// Runs before a module's logic, in the same runtime. It is a convenience, not a boundary.

Math.random = () => {
  throw new Error("Math.random is not available: use the `random` that each function is handed");
};

/**
 * Vectors depend on how these draw from the stream, so that may not change.
 * @param {(bound: number) => number} draw
 * @returns {Random}
 */
function randomFrom(draw) {
  /** @type {Random} */
  const random = {
    below(bound) {
      if (Number.isInteger(bound) && bound >= 1 && bound < 2 ** 32) return draw(bound);
      throw new RangeError("random.below needs a whole number from 1 to 4294967295");
    },
    sample(items, count) {
      const rest = [...items];
      return Array.from({ length: Math.min(count, rest.length) }, () => rest.splice(draw(rest.length), 1)[0]);
    },
    shuffle: (items) => random.sample(items, Infinity),
    token: () => [0, 1, 2].map(() => draw(2 ** 24).toString(16).padStart(6, "0")).join(""),
  };
  return random;
}

/**
 * @param {Record<string, unknown>} logic
 * @param {string} name
 * @param {string} json
 * @param {(bound: number) => number} draw
 */
export function invoke(logic, name, json, draw) {
  const exported = logic[name];
  if (typeof exported !== "function") throw new Error(`logic.js must export a function named ${name}`);
  const result = exported({ ...JSON.parse(json), random: randomFrom(draw) });
  if (result instanceof Promise) throw new Error(`${name} must not be async`);
  return JSON.stringify(result) ?? "null";
}
