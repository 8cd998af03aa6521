import assert from "node:assert/strict";
import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import { settle } from "./settle.js";

const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
// Contrast depends on the theme and layout on the width, so two looks cover all four pairs.
const LOOKS = [
  { colorScheme: "light", width: 360, height: 740 },
  { colorScheme: "dark", width: 1280, height: 900 },
];

/** The stock builder silently leaves out a frame that takes over a second to load axe, as on a busy machine. */
class PatientAxeBuilder extends AxeBuilder {
  async inject(frames) {
    for (const frame of frames) {
      await frame.evaluate(this.script());
      await frame.evaluate(await this.axeConfigure());
    }
  }
}

/** Checks the page as it stands for WCAG 2.2 AA and sideways scrolling. With SCREENSHOTS=dir, also saves it. */
export async function audit({ page }, name) {
  const original = page.viewportSize();
  for (const { colorScheme, width, height } of LOOKS) {
    const label = `${name}-${width}-${colorScheme}`;
    await page.emulateMedia({ colorScheme });
    await resize(page, { width, height });
    // A `fullPage` screenshot can catch a sandboxed frame at the wrong size, so grow the window instead.
    await resize(page, { width, height: await page.evaluate(() => document.documentElement.scrollHeight) });
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${label}.png`) });

    for (const frame of page.frames()) {
      const overflow = await frame.evaluate(() => document.documentElement.scrollWidth - innerWidth);
      assert.ok(overflow <= 0, `${label} is ${overflow} px too wide`);
    }
    assert.deepEqual(await violations(page), [], label);
  }
  await resize(page, original);
}

async function resize(page, size) {
  await page.setViewportSize(size);
  await settle(page);
}

async function violations(page) {
  // Preloading would fetch the style sheets, which the pages' CSP forbids.
  const results = await new PatientAxeBuilder({ page }).options({ preload: false }).withTags(WCAG_22_AA).analyze();
  const sawFrame = results.passes.some(({ nodes }) => nodes.some(({ target }) => target.length > 1));
  assert.equal(sawFrame, page.frames().length > 1, "axe must look inside the frame");
  return results.violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}
