// Solves the proof-of-work check, where the page has one, while the user enters their secret.

/** @typedef {{nonce: string, salt: string, cost: number, keyLength: number, keyPrefix: string}} Parameters */

/** @param {string} hex */
const fromHex = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));

/** @param {ArrayBuffer} bytes */
const toHex = (bytes) => Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** @param {Parameters} parameters */
async function solve({ nonce, salt, cost, keyLength, keyPrefix }) {
  const password = fromHex(`${nonce}00000000`);
  const pbkdf2 = { name: "PBKDF2", hash: "SHA-256", salt: fromHex(salt), iterations: cost };
  for (let counter = 0; ; counter += 1) {
    new DataView(password.buffer).setUint32(password.length - 4, counter);
    const key = await crypto.subtle.importKey("raw", password, "PBKDF2", false, ["deriveBits"]);
    const derivedKey = toHex(await crypto.subtle.deriveBits(pbkdf2, key, keyLength * 8));
    if (derivedKey.startsWith(keyPrefix)) return { counter, derivedKey };
  }
}

async function runCheck() {
  const field = document.querySelector("input[name=_check]");
  const status = document.getElementById("check");
  if (!(field instanceof HTMLInputElement) || !status) return;
  status.textContent = "There have been some wrong tries, so your browser is doing a quick check…";
  const challenge = JSON.parse(field.dataset.challenge ?? "");
  field.value = JSON.stringify({ challenge, solution: await solve(challenge.parameters) });
  status.textContent = "There have been some wrong tries, so your browser did a quick check.";
}

/** Settles once the form may be sent. */
export const checked = runCheck();
