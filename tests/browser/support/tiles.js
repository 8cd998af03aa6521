// Working a grid of pictures, by the names of its tiles.

export const tileNames = (visitor) => visitor.frame.locator(".tile").evaluateAll((tiles) => tiles.map((tile) => tile.ariaLabel));

export async function pick(visitor, names) {
  for (const name of names) await visitor.input.press(visitor.frame.getByRole("toolbar").getByRole("button", { name, exact: true }));
}

export async function send(visitor, names) {
  await pick(visitor, names);
  await visitor.submit(visitor.frameButton("Continue"));
}
