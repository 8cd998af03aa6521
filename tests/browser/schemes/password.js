export default {
  id: "password",
  name: "Password",

  async create(visitor) {
    const secret = "otter plum radio tent";
    await visitor.submitText("New password", secret);
    return secret;
  },

  enter: (visitor, secret) => visitor.submitText("Password", secret),
  wrong: (secret) => `${secret}s`,
};
