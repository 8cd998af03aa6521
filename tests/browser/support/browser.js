// Importing this starts the one browser of a test file.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { mouse } from "./inputs.js";
import { PATIENCE_MILLISECONDS } from "./until.js";
import { Visitor } from "./visitor.js";

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const candidates = ["chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM || candidates.find(existsSync);
  assert.ok(found, "Put chromium on PATH, or its path in CHROMIUM.");
  return found;
}

const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

/**
 * Someone with a fresh browser profile. Their test fails if `visitor.errors` (console errors, which include
 * CSP violations, and uncaught exceptions) is not empty at its end. Further options go to Playwright's context.
 */
export async function visit(t, site, { input = mouse, ...options } = {}) {
  const context = await browser.newContext({ ...input.device, ...options });
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
  const errors = [];
  const pageUrls = new Set();
  context.on("request", (request) => request.isNavigationRequest() && pageUrls.add(request.url()));
  context.on("weberror", (error) => errors.push(String(error.error())));
  context.on("console", (message) => {
    // Chromium logs the status of an error page as an error.
    const isErrorPage = /responded with a status/.test(message.text()) && pageUrls.has(message.location().url);
    if (message.type() === "error" && !isErrorPage) errors.push(`${message.text()} (${message.location().url})`);
  });
  t.after(async () => {
    await context.close();
    // Thrown here, a failure would skip the hooks that stop this test's servers.
    if (errors.length > 0) t.after(() => assert.deepEqual(errors, []));
  });
  return new Visitor(await context.newPage(), input, site, errors);
}
