import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { answered, settle } from "./settle.js";

export const WRONG_ENTRY = /not right.*try again/;

export const newName = () => `ada-${randomUUID().slice(0, 6)}`;

/** One person in one tab, who works every control through `input`. */
export class Visitor {
  constructor(page, input, site, errors) {
    Object.assign(this, { page, input, site, errors });
    this.frame = page.frameLocator("iframe");
  }

  async newTab() {
    return new Visitor(await this.page.context().newPage(), this.input, this.site, this.errors);
  }

  async open(url = this.site.url) {
    await this.page.goto(url);
    await settle(this.page);
  }

  async reload() {
    await this.page.reload();
    await settle(this.page);
  }

  async back() {
    await this.page.goBack();
    await settle(this.page);
  }

  /** A button or link of the page itself, by its name. */
  control(name) {
    const byRole = (role) => this.page.getByRole(role, { name, exact: true });
    return byRole("button").or(byRole("link"));
  }

  frameButton(name) {
    return this.frame.getByRole("button", { name, exact: true });
  }

  /** Runs `action`, and waits for the server's answer to it. */
  answered(action) {
    return answered(this.page, action);
  }

  /** Presses a control (a locator, or a name) that the server answers. */
  submit(control) {
    return this.answered(() => this.input.press(typeof control === "string" ? this.control(control) : control));
  }

  async submitText(label, text) {
    await this.input.type(this.page.getByLabel(label, { exact: true }), text);
    await this.submit(this.page.locator("main button.primary"));
  }

  /** From the site's home page to the chooser. */
  async startRegistering(name = newName()) {
    await this.open();
    await this.submit("Create account");
    await this.submitText("Username", name);
    return name;
  }

  choose(scheme) {
    return this.submit(`Choose ${scheme.name}`);
  }

  async register(scheme, name = newName()) {
    await this.startRegistering(name);
    await this.choose(scheme);
    const secret = await scheme.create(this);
    await scheme.enter(this, secret);
    await this.seesSignedInAs(name);
    return { name, secret };
  }

  /** From the site's home page to the scheme's challenge. */
  async startSigningIn(name) {
    await this.open();
    await this.submit("Sign in");
    await this.submitText("Username", name);
  }

  async signOut() {
    await this.submit("Sign out");
    assert.equal(await this.page.getByText("Signed in as").count(), 0);
  }

  prompt() {
    return this.page.locator("#prompt").innerText();
  }

  async seesHeading(expected) {
    assert.equal(await this.page.locator("h1").innerText(), expected);
  }

  async seesNotice(pattern) {
    assert.match((await this.page.getByRole("alert").allInnerTexts()).join(), pattern);
  }

  async seesNoNotice() {
    assert.deepEqual(await this.page.getByRole("alert").allInnerTexts(), []);
  }

  async seesSignedInAs(name) {
    assert.match(await this.page.locator("body").innerText(), new RegExp(`Signed in as ${name}`));
    assert.equal(new URL(this.page.url()).origin, this.site.url);
  }
}
