/** A driver for a scheme that shows its secret in one element, and has a button for each part of it. */
export function buttonScheme(name, shown, separator) {
  async function enter(visitor, secret) {
    for (const label of secret) await visitor.input.press(visitor.frameButton(label));
    await visitor.submit(visitor.frameButton("Continue"));
  }
  async function create(visitor) {
    const secret = (await visitor.frame.locator(shown).innerText()).split(separator);
    await enter(visitor, secret);
    return secret;
  }
  return { name, create, enter };
}

/** The module that `cyoa scheme new` writes. */
export const keypad = buttonScheme("Shuffled keypad", ".number", "");
