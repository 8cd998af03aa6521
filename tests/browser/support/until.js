import { setTimeout as pause } from "node:timers/promises";

/** Only ends a test that would otherwise hang. */
export const PATIENCE_MILLISECONDS = 60_000;

/** Polls `probe` until it gives something truthy. It may throw meanwhile, as a page does while it navigates. */
export async function until(what, probe) {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  let cause;
  while (Date.now() < deadline) {
    try {
      const found = await probe();
      if (found) return found;
    } catch (error) {
      cause = error;
    }
    await pause(10);
  }
  throw new Error(`Gave up waiting until ${what}`, { cause });
}
