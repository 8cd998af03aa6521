// Three boxes and a grid fill the same three places, so typing and tapping can be mixed.

/** @typedef {{aliases: Record<string, string>, length: number, assigned?: string[]}} Data */

const { element } = cyoa;
const MAX_SUGGESTIONS = 5;
/** The same for every word, so that it does not give away the length. */
const MASK = "••••";

cyoa.onView((/** @type {Data} */ { aliases, length, assigned }) => {
  const words = Object.keys(aliases).sort();
  /** The word in each place, or "". */
  let picks = Array.from({ length }, () => "");
  /** @type {string[][]} */
  const history = [];

  const suggestions = suggestionList(words);
  const boxes = picks.map((_, place) => box(place));
  const progress = cyoa.progress(length);
  const submit = element("button", { class: "primary" }, "Continue");
  submit.addEventListener("click", () => cyoa.send({ picks: picks.map((word) => aliases[word]) }));

  /** @param {string} word */
  function cell(word) {
    const button = element("button", {}, word);
    button.classList.toggle("yours", assigned?.includes(word) === true);
    button.addEventListener("click", () => {
      const place = picks.indexOf("");
      if (place < 0) return update("That is enough. Press Continue.");
      if (put(place, word)) cyoa.flash(button);
    });
    return button;
  }

  /** @param {number} place */
  function box(place) {
    const input = element("input", { autocomplete: "off", autocapitalize: "none", spellcheck: "false", maxlength: "40" });
    const typed = () => input.value.trim().toLowerCase();
    suggestions.serve(input, (word) => take(place, word));

    input.addEventListener("input", () => {
      // Phone keyboards do not report Space as a key, and a paste may hold all three words.
      const [, first, rest] = /^\s*(\S+)\s+(.*)$/.exec(input.value) ?? [];
      if (first === undefined) return edit(place, typed());
      const word = suggestions.bestFor(first.toLowerCase());
      if (!word || !take(place, word) || !rest || !boxes[place + 1]) return;
      boxes[place + 1].value = rest;
      boxes[place + 1].dispatchEvent(new Event("input"));
    });

    input.addEventListener("keydown", (event) => {
      if (event.key === "Backspace" && !input.value) edit(place, "");
      if (event.key !== "Enter" && (event.key !== "Tab" || event.shiftKey)) return;
      const word = suggestions.bestFor(typed());
      if (word) take(place, word);
      if (word || event.key === "Enter") event.preventDefault();
      if (event.key === "Enter") submit.click();
    });

    input.addEventListener("blur", () => picks[place] && (input.value = ""));
    return input;
  }

  /** A word counts once it is typed in full, but stays readable until its box is left. */
  function edit(/** @type {number} */ place, /** @type {string} */ text) {
    const fits = words.includes(text) && (!assigned || assigned[place] === text);
    set(place, fits ? text : "");
    suggestions.show(boxes[place], text);
    update(words.some((word) => word.startsWith(text)) ? undefined : "No word starts like that.");
  }

  /** Puts a word in from its box, and moves on. */
  function take(/** @type {number} */ place, /** @type {string} */ word) {
    if (!put(place, word)) return false;
    (boxes[picks.indexOf("")] ?? submit).focus();
    return true;
  }

  /** Says whether the word was allowed there. */
  function put(/** @type {number} */ place, /** @type {string} */ word) {
    if (assigned && assigned[place] !== word) {
      update(`Word ${place + 1} is “${assigned[place]}”.`);
      return false;
    }
    set(place, word);
    boxes[place].value = "";
    update();
    return true;
  }

  function set(/** @type {number} */ place, /** @type {string} */ word) {
    if (picks[place] === word) return;
    history.push(picks);
    picks = picks.with(place, word);
  }

  function undo() {
    picks = history.pop() ?? picks;
    for (const input of boxes) input.value = "";
    update();
  }

  /** @param {string} [remark] */
  function update(remark) {
    boxes.forEach((input, place) => {
      // While creating, the words are on show anyway.
      input.placeholder = picks[place] && (assigned ? picks[place] : MASK);
      input.classList.toggle("filled", picks[place] !== "");
    });
    progress.set(picks.filter(Boolean).length, remark);
    submit.disabled = picks.includes("");
    cyoa.setUndo(history.length > 0 ? undo : null);
  }

  document.body.replaceChildren(
    assigned ? assignment(assigned) : "",
    element("div", { class: "boxes" }, ...boxes.map((input, place) => element("label", {}, `Word ${place + 1}`, input))),
    suggestions.element,
    cyoa.grid("Words", words.map(cell)),
    element("div", { class: "bar" }, progress.element, submit),
  );
  update();
});

/** @param {string[]} assigned */
function assignment(assigned) {
  // The id lets the frame give focus back after the redraw.
  const shuffle = element("button", { id: "shuffle" }, "Shuffle");
  shuffle.addEventListener("click", () => cyoa.send({ shuffle: true }));
  shuffle.setAttribute("aria-describedby", "assigned");
  return element("div", { class: "assignment" }, element("p", { id: "assigned" }, assigned.join(" ")), shuffle);
}

/**
 * One row of completions, for whichever box is being typed in.
 * @param {string[]} words
 */
function suggestionList(words) {
  const list = element("div", { id: "suggestions", role: "listbox", "aria-label": "Matching words", hidden: "" });
  /** @type {Map<HTMLInputElement, (word: string) => void>} */
  const takers = new Map();
  /** @type {string[]} */
  let matches = [];
  let lit = 0;

  /** @param {string} text */
  const matching = (text) => (text ? words.filter((word) => word.startsWith(text)).slice(0, MAX_SUGGESTIONS) : []);

  function show(/** @type {HTMLInputElement} */ input, /** @type {string} */ text, light = 0) {
    [matches, lit] = [matching(text), light];
    const options = matches.map((word, index) => {
      const option = element("span", { id: `option-${index}`, role: "option", "aria-selected": `${index === lit}` }, word);
      option.addEventListener("click", () => takers.get(input)?.(word));
      return option;
    });
    list.replaceChildren(...options);
    list.hidden = matches.length === 0;
    input.ariaExpanded = `${!list.hidden}`;
    input.setAttribute("aria-activedescendant", options[lit]?.id ?? "");
  }

  // Pressing a suggestion must not take focus from the box, which would close the list.
  list.addEventListener("mousedown", (event) => event.preventDefault());

  return {
    element: element("div", { class: "suggestions" }, list, element("p", {}, "Type above, or tap below.")),
    show,
    /** The lit word if it fits this text, or else the first that does. */
    bestFor: (/** @type {string} */ text) => (text && matches[lit]?.startsWith(text) ? matches[lit] : matching(text).at(0)),

    serve(/** @type {HTMLInputElement} */ input, /** @type {(word: string) => void} */ take) {
      takers.set(input, take);
      Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
      input.setAttribute("aria-controls", list.id);
      input.addEventListener("blur", () => show(input, ""));
      input.addEventListener("keydown", (event) => {
        if (event.key === "Escape") show(input, "");
        const step = cyoa.direction(event)?.y;
        if (!step || matches.length === 0) return;
        event.preventDefault();
        show(input, input.value.trim().toLowerCase(), (lit + step + matches.length) % matches.length);
      });
    },
  };
}
