// Joining again after a session is gone: when that is right, and the tries.

import { Client } from "./simsa.mjs";

// Somebody meant these to be the end. Any other reason is a fault of the link, the module or the server.
const FINAL = new Set(["quit", "replaced", "kicked", "administrator", "disconnected", "resumed_elsewhere"]);
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 2000;
const LOOKUP_MS = 5000;
// A student's module may have to wake first.
const CONNECT_MS = 45_000;
const GOODBYE_MS = 2000;

/**
 * Without a reason, a kick cannot be told from a fault.
 * @param {string | undefined} endReason
 */
export const isWorthRejoining = (endReason) => endReason !== undefined && !FINAL.has(endReason);

/**
 * Gives the new client, or why there is none: "seat_gone", "expired" after `limitMs`, or "quit" once `left` aborts.
 * @param {Parameters<typeof Client.join>[0]} joining
 * @param {number} limitMs
 * @param {AbortSignal} left
 * @returns {Promise<Client | string>}
 */
export async function rejoin(joining, limitMs, left) {
  for (let spentMs = 0, waitMs = FIRST_WAIT_MS; spentMs < limitMs; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
    const start = Date.now();
    // At random, so that a whole class does not return at the same instant.
    await pause(waitMs * (0.5 + Math.random() / 2), left);
    if (left.aborted) break;
    try {
      const restMs = Math.max(limitMs - spentMs, LONGEST_WAIT_MS);
      const mid = await within(Math.min(LOOKUP_MS, restMs), left, (signal) => Client.find({ ...joining, signal }));
      return await within(Math.min(CONNECT_MS, restMs), left, (signal) => Client.join({ ...joining, mid, signal }));
    } catch (problem) {
      if (/** @type {any} */ (problem)?.frame?.get("SEAT") !== undefined) return "seat_gone";
    }
    // The hours in which a laptop slept do not count.
    spentMs += Math.min(Date.now() - start, waitMs + LOOKUP_MS + CONNECT_MS);
  }
  return left.aborted ? "quit" : "expired";
}

/**
 * @template T
 * @param {number} limitMs
 * @param {AbortSignal} left
 * @param {(signal: AbortSignal) => Promise<T>} step which the signal ends
 */
async function within(limitMs, left, step) {
  const [over, late] = [new AbortController(), new AbortController()];
  // A try that is under way gets a moment more, since only a client that is in its seat can give it up.
  pause(limitMs, left, over.signal).then(async () => {
    if (left.aborted) await pause(GOODBYE_MS, over.signal);
    if (!over.signal.aborted) late.abort();
  });
  try {
    return await step(late.signal);
  } finally {
    over.abort();
  }
}

/**
 * Ends early when a signal aborts.
 * @param {number} ms
 * @param {AbortSignal[]} signals
 * @returns {Promise<void>}
 */
function pause(ms, ...signals) {
  return new Promise((resolve) => {
    const timer = setTimeout(end, ms);
    function end() {
      clearTimeout(timer);
      for (const signal of signals) signal.removeEventListener("abort", end);
      resolve();
    }
    for (const signal of signals) signal.addEventListener("abort", end);
    if (signals.some((signal) => signal.aborted)) end();
  });
}
