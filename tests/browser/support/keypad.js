// Drives the module that `cyoa scheme new` writes, like a file of ../schemes.

async function tap(visitor, number) {
  for (const digit of number) await visitor.input.press(visitor.frameButton(digit));
  await visitor.submit(visitor.frameButton("Continue"));
}

export default {
  name: "Shuffled keypad",

  async create(visitor) {
    const number = await visitor.frame.locator(".number").innerText();
    await tap(visitor, number);
    return number;
  },

  enter: tap,
};
