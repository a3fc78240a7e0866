// For a script that RestartingScript runs.

import { once } from "node:events";

/** Returns when the server has stopped and is ready again. */
export async function restartServer() {
  console.log("Restart the server.");
  await once(process.stdin.ref().resume(), "data");
  process.stdin.pause().unref();
}
