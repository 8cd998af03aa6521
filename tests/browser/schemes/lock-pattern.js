import { pressAndSend } from "../support/dots.js";

export default {
  id: "lock-pattern",
  name: "Join the dots",
  site: "homework",

  async create(visitor) {
    const secret = "27568";
    await pressAndSend(visitor, secret);
    return secret;
  },

  enter: pressAndSend,
  wrong: (secret) => secret.slice(1),
};
