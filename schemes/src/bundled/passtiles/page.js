import { picker, tileButton } from "../../pictures/picker.js";

cyoa.onView((/** @type {{tiles: import("../../pictures/picker.js").Tile[], wanted: number}} */ { tiles, wanted }) => {
  const creating = tiles.some((tile) => tile.yours);
  const { pick, update, bar } = picker({
    fewest: wanted,
    objection: (tile) => (creating && !tile.yours ? "That one has no star." : undefined),
    changed(picks) {
      // While creating the five are on show anyway, so their picks may stay marked.
      if (!creating) return;
      tiles.forEach((tile, index) => buttons[index].classList.toggle("picked", picks.includes(tile)));
    },
  });
  const buttons = tiles.map((tile) => {
    const button = tileButton(tile, pick, tile.yours ? `${tile.name}, one of yours` : tile.name);
    button.classList.toggle("yours", tile.yours === true);
    return button;
  });

  const grid = cyoa.grid("Pictures", buttons);
  grid.classList.add("tiles");
  grid.classList.toggle("creating", creating);
  document.body.replaceChildren(grid, bar);
  update();
});
