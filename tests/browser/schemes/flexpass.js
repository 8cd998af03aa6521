import { pick, send } from "../support/tiles.js";

export const PHRASE = "Places we visited in Europe";

/** Types into one of the frame's boxes, and presses its button. */
export async function answer(visitor, label, text, button = "Continue") {
  await visitor.input.type(visitor.frame.getByLabel(label, { exact: true }), text);
  await visitor.submit(visitor.frameButton(button));
}

export const search = (visitor, word) => answer(visitor, "Search for a picture", word, "Search");
export const asksForText = (visitor) => visitor.page.getByLabel("Password", { exact: true }).isVisible();

export default {
  id: "flexpass",
  name: "Words or pictures",

  /** Goes through the confirmation of the pictures too, and stops at that of the text. */
  async create(visitor) {
    await answer(visitor, "Your phrase", PHRASE);
    const key = `${await visitor.frame.getByLabel("Your text key").inputValue()} in May`;
    await answer(visitor, "Your text key", key);
    await visitor.submit(visitor.frameButton("europe"));
    await pick(visitor, ["castle", "pizza", "tulip"]);
    await search(visitor, "holidays");
    await send(visitor, ["airplane", "camera"]);
    const pictures = ["castle", "pizza", "tulip", "airplane", "camera"];
    await send(visitor, pictures);
    return { key, pictures };
  },

  async enter(visitor, { key, pictures }) {
    await ((await asksForText(visitor)) ? visitor.submitText("Password", key) : send(visitor, pictures));
  },

  wrong: ({ key, pictures }) => ({ key: `${key}s`, pictures: pictures.toReversed() }),
};
