/** @typedef {{alias: string, picture: string, name: string, yours?: boolean}} Tile */

const { element } = cyoa;

cyoa.onView((/** @type {{tiles: Tile[], wanted: number}} */ { tiles, wanted }) => {
  const creating = tiles.some((tile) => tile.yours);
  /** @type {Tile[]} */
  const picks = [];
  const progress = cyoa.progress(wanted);
  const submit = element("button", { class: "primary" }, "Continue");
  const buttons = tiles.map((tile) => {
    const picture = element("img", { src: cyoa.asset(tile.picture), alt: "" });
    const label = tile.yours ? `${tile.name}, one of yours` : tile.name;
    const button = element("button", { class: "tile", "aria-label": label }, picture);
    button.classList.toggle("yours", tile.yours === true);
    button.addEventListener("click", () => pick(tile, button));
    return button;
  });

  /** @param {Tile} tile @param {HTMLElement} button */
  function pick(tile, button) {
    if (creating && !tile.yours) return update("That one has no star.");
    if (picks.includes(tile)) return update("You have that one already.");
    if (picks.length === wanted) return update("That is enough. Press Continue.");
    picks.push(tile);
    cyoa.flash(button);
    update();
  }

  /** @param {string} [remark] */
  function update(remark) {
    progress.set(picks.length, remark);
    submit.disabled = picks.length < wanted;
    // While creating the five are on show anyway, so their picks may stay marked.
    if (creating) {
      tiles.forEach((tile, index) => buttons[index].classList.toggle("picked", picks.includes(tile)));
    }
    cyoa.setUndo(picks.length > 0 ? undo : null);
  }

  function undo() {
    picks.pop();
    update();
  }

  submit.addEventListener("click", () => cyoa.send({ picks: picks.map((tile) => tile.alias) }));
  const grid = cyoa.grid("Pictures", buttons);
  grid.classList.add("tiles");
  grid.classList.toggle("creating", creating);
  document.body.replaceChildren(grid, element("div", { class: "bar" }, progress.element, submit));
  update();
});
