// Picking from a grid of objects. A bundled page imports this, and is served with it in place of the import.

/** @typedef {{alias: string, picture: string, name: string, yours?: boolean}} Tile */

/** @param {Tile} tile @param {(tile: Tile, button: HTMLElement) => void} press */
export function tileButton(tile, press, label = tile.name) {
  const picture = cyoa.element("img", { src: cyoa.asset(tile.picture), alt: "" });
  const button = cyoa.element("button", { class: "tile", "aria-label": label }, picture);
  button.addEventListener("click", () => press(tile, button));
  return button;
}

/**
 * Collects picks, with Undo, and a bar that counts them and sends their aliases.
 * @param {object} rules
 * @param {number} rules.fewest
 * @param {number} [rules.most]
 * @param {boolean} [rules.repeats]
 * @param {Tile[]} [rules.picks] Those made on an earlier view. The picker goes on adding to them.
 * @param {(tile: Tile) => string | undefined} [rules.objection] Why a tile may not be picked.
 * @param {(picks: Tile[]) => string | void} [rules.changed] May give words for the count.
 */
export function picker({ fewest, most = fewest, repeats = false, picks = [], objection, changed }) {
  const progress = cyoa.progress(most);
  const submit = cyoa.element("button", { class: "primary" }, "Continue");
  submit.addEventListener("click", () => cyoa.send({ picks: picks.map((tile) => tile.alias) }));

  /** @param {Tile} tile @param {HTMLElement} button */
  function pick(tile, button) {
    const reason = objection?.(tile);
    if (reason) return update(reason);
    if (!repeats && picks.some(({ picture }) => picture === tile.picture)) return update("You have that one already.");
    if (picks.length === most) return update("That is enough. Press Continue.");
    picks.push(tile);
    cyoa.flash(button);
    update();
  }

  /** @param {string} [remark] */
  function update(remark) {
    const count = changed?.(picks) ?? undefined;
    progress.set(picks.length, remark ?? count);
    submit.disabled = picks.length < fewest;
    cyoa.setUndo(picks.length > 0 ? undo : null);
  }

  function undo() {
    picks.pop();
    update();
  }

  return { pick, update, bar: cyoa.element("div", { class: "bar" }, progress.element, submit) };
}

/** The picks so far, in order, for someone who is making a secret and has to learn it. @param {number} most */
export function chosenRow(most) {
  const element = cyoa.element("ol", { class: "chosen", "aria-label": "Your pictures, in order" });
  /** @param {Tile} [tile] */
  const slot = (tile) =>
    tile
      ? cyoa.element("li", {}, cyoa.element("img", { src: cyoa.asset(tile.picture), alt: tile.name }))
      : cyoa.element("li", { "aria-hidden": "true" });
  /** @param {Tile[]} picks */
  const show = (picks) => element.replaceChildren(...Array.from({ length: most }, (_, index) => slot(picks[index])));
  return { element, show };
}

/** @param {string} label @param {Tile[]} tiles @param {(tile: Tile, button: HTMLElement) => void} press */
export function tileGrid(label, tiles, press) {
  return cyoa.grid(label, tiles.map((tile) => tileButton(tile, press)));
}
