// A page that disguises its ways out well enough to pass the checks is still held by its frame.

import assert from "node:assert/strict";
import { once } from "node:events";
import { appendFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import password from "./schemes/password.js";
import { visit } from "./support/browser.js";
import { keypad } from "./support/keypad.js";
import { newTerminal, startDemo } from "./support/servers.js";
import { until } from "./support/until.js";

const WAYS_OUT = ["request", "image", "form", "socket", "popup", "top", "frame"];

/** Becomes part of the module's page. Each button tries one thing, and notes how that ended. */
function addHostileButtons(port) {
  const w = globalThis;
  const named = (backwards) => [...backwards].reverse().join("");
  const outside = (path, scheme = "http") => [`${scheme}:`, "", `127.0.0.1:${port}`, path].join("/");
  const add = (tag, properties) => document.body.appendChild(Object.assign(document.createElement(tag), properties));
  const failure = (target) => new Promise((done) => target.addEventListener("error", done));
  const attempts = {
    request: () => w[named("hctef")](outside("request"), { mode: "no-cors" }),
    image: () => failure(add("img", { src: outside("image") })),
    form: () => add("form", { action: outside("form"), method: "post" }).submit(),
    socket: () => failure(new w[named("tekcoSbeW")](outside("socket", "ws"))),
    popup: () => w.open(outside("popup")),
    top: () => (w.top.location.href = outside("top")),
    frame: () => (w.location.href = outside("frame")),
    page: () => w.parent.document.title,
    cookies: () => document.cookie,
    storage: () => localStorage.length,
  };
  for (const [name, attempt] of Object.entries(attempts)) {
    const button = add("button", { textContent: name });
    const outcome = () => Promise.resolve().then(attempt).then(() => "ran", (error) => error.name);
    button.addEventListener("click", async () => (button.dataset.outcome = await outcome()));
  }
}

const heard = [];
const listener = createServer((request, response) => {
  heard.push(request.url.slice(1));
  response.writeHead(200, { "Content-Type": "text/html" }).end("<body>");
}).listen(0, "127.0.0.1");
await once(listener, "listening");
after(() => listener.close().closeAllConnections());
const { port } = listener.address();

test("outside a frame, each way out reaches the listener", async (t) => {
  const { page, errors } = await visit(t, {});
  for (const way of WAYS_OUT) {
    await page.goto(`http://127.0.0.1:${port}/?before-${way}`);
    await page.evaluate(addHostileButtons, port);
    await page.getByRole("button", { name: way, exact: true }).click();
    await until(`the listener hears ${way}`, () => heard.includes(way));
  }
  await page.context().close();
  errors.length = 0;
});

test("as a module's page, none does, and the parent, cookies and storage are out of reach", async (t) => {
  const [demo, { cyoa, path }] = [await startDemo(t), newTerminal()];
  await cyoa("scheme", "new", "hostile");
  const hostile = `addEventListener("keydown", () => (${addHostileButtons})(${port}), { once: true });`;
  appendFileSync(path("hostile/page.js"), hostile);
  await cyoa("module", "install", "hostile", "--data-dir", demo.authorityFolder);
  await cyoa("site", "edit", "Notice board", "--enable", "hostile", "--data-dir", demo.authorityFolder);
  heard.length = 0;

  const visitor = await visit(t, demo);
  const { page } = visitor;
  await visitor.startRegistering();
  await visitor.choose(keypad);
  const address = page.url();
  await visitor.frameButton("1").press("x");
  async function attempt(name) {
    await visitor.frameButton(name).press("Enter");
    return until(`${name} has been tried`, () => visitor.frameButton(name).getAttribute("data-outcome"));
  }
  for (const name of ["page", "cookies", "storage", "top"]) assert.equal(await attempt(name), "SecurityError", name);
  for (const name of ["request", "image", "form", "socket", "popup"]) await attempt(name);
  // A press would wait for the navigation, in a frame that is removed meanwhile.
  await visitor.frameButton("frame").evaluate((button) => void setTimeout(() => button.click()));
  await page.locator("iframe").waitFor({ state: "detached" });
  await visitor.seesNotice(/we stopped it/);

  await (await visit(t, demo)).register(password);
  assert.deepEqual([heard, page.url(), page.context().pages().length], [[], address, 1]);
  await page.close();
  for (const error of visitor.errors.splice(0)) assert.match(error, /Content Security Policy|sandboxed/);
});
