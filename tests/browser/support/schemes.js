// Each file in ../schemes drives one scheme, by its default export:
//
//   id, name                  as in its manifest
//   site                      "homework" if only the demo's second site offers it
//   create(visitor)           makes a secret, stops at its confirmation, and gives the secret
//   enter(visitor, secret)    enters and sends it
//   wrong(secret)             a secret that can be entered, but is not this one
//   mismatch                  optional: the notice for a wrong entry at confirmation
//   headings                  optional: those of creation and confirmation

import { readdirSync } from "node:fs";

const folder = new URL("../schemes/", import.meta.url);
const load = async (file) => (await import(new URL(file, folder))).default;

export const schemes = await Promise.all(readdirSync(folder).map(load));

/** The demo's site on which to try a scheme. */
export const siteFor = (demo, scheme) => (scheme.site ? demo[scheme.site] : demo);

export const headingsOf = (scheme) => scheme.headings ?? ["Make your secret", "Once more, from memory"];
