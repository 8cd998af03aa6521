export const box = (visitor, place) => visitor.frame.getByLabel(`Word ${place + 1}`);
export const suggested = async (visitor) => (await visitor.frame.locator("#assigned").innerText()).split(" ");

export async function tap(visitor, words) {
  for (const word of words) await visitor.input.press(visitor.frameButton(word));
}

/** Pointers use the grid, and the keyboard the boxes. */
async function enter(visitor, words) {
  if (visitor.input.name === "keyboard") {
    for (const [place, word] of words.entries()) await visitor.input.type(box(visitor, place), `${word} `);
  } else {
    await tap(visitor, words);
  }
  await visitor.submit(visitor.frameButton("Continue"));
}

export default {
  id: "gridwordx",
  name: "Three words",

  async create(visitor) {
    const words = await suggested(visitor);
    await enter(visitor, words);
    return words;
  },

  enter,
  wrong: (words) => words.with(0, words[0] === "ant" ? "bag" : "ant"),
};
