// This runs in a sandboxed frame in the user's browser. It only draws views and sends inputs.

const { element } = cyoa;

cyoa.onView((/** @type {{keys: number[], length: number, assigned?: string}} */ { keys, length, assigned }) => {
  /** @type {number[]} */
  const places = [];
  const progress = cyoa.progress(length);
  const submit = element("button", { class: "primary" }, "Continue");
  const buttons = keys.map((digit, place) => {
    const button = element("button", {}, String(digit));
    button.addEventListener("click", () => {
      if (places.length < length) places.push(place);
      update();
    });
    return button;
  });

  function update() {
    progress.set(places.length);
    submit.disabled = places.length < length;
    cyoa.setUndo(places.length > 0 ? undo : null);
  }

  function undo() {
    places.pop();
    update();
  }

  submit.addEventListener("click", () => cyoa.send(places));
  document.body.replaceChildren(
    assigned ? element("p", { class: "number" }, assigned) : "",
    cyoa.grid("Keypad", buttons),
    element("div", { class: "bar" }, progress.element, submit),
  );
  update();
});
