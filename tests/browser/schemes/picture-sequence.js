import { pick, send, tileNames } from "../support/tiles.js";

export default {
  id: "picture-sequence",
  name: "Picture story",

  /** Uses both panels, a second sixty, and one picture twice. */
  async create(visitor) {
    const first = await tileNames(visitor);
    const opening = [first[0], first[1], first[0], first[30]];
    await pick(visitor, opening);
    await visitor.submit(visitor.frameButton("Show other pictures"));
    const ending = (await tileNames(visitor)).slice(0, 4);
    await send(visitor, ending);
    return [...opening, ...ending];
  },

  enter: send,
  wrong: (story) => story.toReversed(),
};
