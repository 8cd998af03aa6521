export const shownWords = (visitor) => visitor.frame.getByRole("listitem").allTextContents();

export default {
  id: "word-phrase",
  name: "Five words",

  async create(visitor) {
    const words = await shownWords(visitor);
    await visitor.submit(visitor.frameButton("Continue"));
    return words;
  },

  enter: (visitor, words) => visitor.submitText("Your five words", words.join(" ")),
  wrong: (words) => words.toReversed(),
};
