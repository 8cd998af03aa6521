// For a module's author: starts the step again when the module is saved.

const POLL_MILLISECONDS = 400;
const folder = document.querySelector("script[data-folder]")?.getAttribute("data-folder");

async function poll() {
  const response = await fetch(`${folder}/is-current`).catch(() => null);
  if (!response?.ok || (await response.json())) return void setTimeout(poll, POLL_MILLISECONDS);
  const moves = /** @type {HTMLFormElement} */ (document.getElementById("moves"));
  moves.append(Object.assign(document.createElement("input"), { type: "hidden", name: "_do", value: "start-over" }));
  moves.submit();
}

setTimeout(poll, POLL_MILLISECONDS);
