import { pressAndSend } from "../support/dots.js";

export const suggestion = async (visitor) => (await visitor.frame.locator("#spelt").textContent()).replaceAll(" ", "");

export default {
  id: "charpattern",
  name: "Draw or type",

  async create(visitor) {
    const secret = await suggestion(visitor);
    await pressAndSend(visitor, secret);
    return secret;
  },

  enter: pressAndSend,
  wrong: (secret) => [...secret].reverse().join(""),
};
