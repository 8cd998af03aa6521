import { send, tileNames } from "../support/tiles.js";

const STARRED = ", one of yours";

/** The names of the starred pictures, and of one other. */
export async function readTiles(visitor) {
  const labels = await tileNames(visitor);
  return {
    mine: labels.filter((label) => label.endsWith(STARRED)).map((label) => label.replace(STARRED, "")),
    other: labels.find((label) => !label.endsWith(STARRED)),
  };
}

export default {
  id: "passtiles",
  name: "Picture tiles",

  async create(visitor) {
    const secret = await readTiles(visitor);
    await send(visitor, secret.mine.map((name) => name + STARRED));
    return secret;
  },

  enter: (visitor, { mine }) => send(visitor, mine),
  wrong: ({ mine, other }) => ({ mine: mine.with(0, other) }),
};
