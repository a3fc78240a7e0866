// Waiting on a condition, for all the scripts.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

export const PATIENCE_MS = 30_000;

/** Returns the condition's first true value. */
export async function until(condition) {
  for (const start = Date.now(); ; await setTimeout(5)) {
    const result = await condition();
    if (result) return result;
    assert(Date.now() - start < PATIENCE_MS, `never true: ${condition}`);
  }
}
