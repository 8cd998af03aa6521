// Runs the WebAuthn ceremony that the view describes, and posts its result as the input.

const form = /** @type {HTMLFormElement} */ (document.getElementById("entry"));
const button = /** @type {HTMLButtonElement} */ (document.getElementById("passkey"));
const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));
const { create, get } = JSON.parse(document.getElementById("first-view")?.textContent ?? "").data;

/** @param {string} text */
const decode = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

/** @param {ArrayBuffer} bytes */
const encode = (bytes) =>
  btoa(String.fromCharCode(...new Uint8Array(bytes))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

/** @param {string} text */
const notify = (text) => Object.assign(notice, { textContent: text, hidden: false });

function askDevice() {
  const challenge = decode((create ?? get).challenge);
  if (create) {
    const user = { ...create.user, id: decode(create.user.id) };
    return navigator.credentials.create({ publicKey: { ...create, challenge, user } });
  }
  const allowCredentials = [{ type: "public-key", id: decode(get.allowCredentials[0].id) }];
  return navigator.credentials.get({ publicKey: { ...get, challenge, allowCredentials } });
}

/**
 * Written out because the credentials of some password managers have no working `toJSON`.
 * @param {PublicKeyCredential} credential
 */
function asInput({ id, type, response }) {
  const names = create ? ["clientDataJSON", "attestationObject"] : ["clientDataJSON", "authenticatorData", "signature"];
  const parts = names.map((name) => [name, encode(Reflect.get(response, name))]);
  return { id, rawId: id, type, response: Object.fromEntries(parts) };
}

button.addEventListener("click", async () => {
  if (!window.PublicKeyCredential) return notify("This browser cannot use passkeys. Please try another.");
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  try {
    const value = JSON.stringify(asInput(/** @type {PublicKeyCredential} */ (await askDevice())));
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "_input", value }));
    form.submit();
  } catch {
    // Browsers do not say whether the user cancelled or the device lacks the key.
    notify(create ? "No passkey was made. Please try again." : "No passkey was used. Check your username and your device, and try again.");
    button.ariaBusy = "false";
  }
});

addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
