export const OWN_PASSWORD = "plum otter";

export const shownPassword = (visitor) => visitor.page.locator(".display").textContent();

export default {
  id: "persuasive-text",
  name: "Boosted password",

  async create(visitor) {
    await visitor.submitText("Starting password", OWN_PASSWORD);
    const secret = await shownPassword(visitor);
    await visitor.submit("Continue");
    return secret;
  },

  enter: (visitor, secret) => visitor.submitText("Password", secret),
  wrong: () => OWN_PASSWORD,
};
