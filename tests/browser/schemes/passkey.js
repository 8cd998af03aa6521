const devices = new WeakMap();

/** Chromium's virtual authenticator: one for each tab, with a fingerprint reader that always says yes. */
export async function device({ page }) {
  if (!devices.has(page)) {
    const session = await page.context().newCDPSession(page);
    await session.send("WebAuthn.enable");
    const options = { protocol: "ctap2", transport: "internal", hasResidentKey: true, hasUserVerification: true, isUserVerified: true };
    const id = await session.send("WebAuthn.addVirtualAuthenticator", { options });
    devices.set(page, (command, parameters) => session.send(`WebAuthn.${command}`, { ...id, ...parameters }));
  }
  return devices.get(page);
}

export default {
  id: "passkey",
  name: "Passkey",
  headings: ["Make your passkey", "Check that it works"],
  mismatch: /not right/,

  async create(visitor) {
    await device(visitor);
    await visitor.submit("Make a passkey");
    return { isBogusSignature: false };
  },

  async enter(visitor, secret) {
    await (await device(visitor))("setResponseOverrideBits", secret);
    await visitor.submit("Use my passkey");
  },

  wrong: () => ({ isBogusSignature: true }),
};
