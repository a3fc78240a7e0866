// The packed npm package builds in webpack and Vite without a warning, and the builds work. Argument: an empty folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build, createLogger } from "vite";
import webpack from "webpack";
import { LIBRARY, withTab } from "./browsers.mjs";

const folder = process.argv[2];
const [entry, output] = [join(folder, "main.mjs"), join(folder, "dist")];
const run = (command, ...words) => execFileSync(command, words, { cwd: folder, encoding: "utf8" }).trim();

writeFileSync(join(folder, "package.json"), "{}");
run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${run("npm", "pack", "--silent", LIBRARY)}`);
writeFileSync(
  entry,
  `import { Client } from "simsa";
  import { Room } from "simsa/room";
  globalThis.echoed = Room.join({ name: "Di", module: "EchoUpper", address: globalThis.process?.argv[2] })
    .then(async (room) => {
      room.sendText(typeof Client);
      const text = await new Promise((resolve) => room.on("text", resolve));
      await room.leave();
      console.log(text);
      return text;
    });`,
);

for (const [target, filename] of [
  ["web", "webpack.js"],
  ["node", "node.cjs"],
]) {
  const result = await promisify(webpack)({ mode: "production", target, entry, output: { path: output, filename } });
  assert(!result.hasErrors() && !result.hasWarnings(), result.toString());
}
const warnings = [];
const note = (text) => warnings.push(text);
await build({
  root: folder,
  customLogger: { ...createLogger("silent"), warn: note, warnOnce: note },
  build: { emptyOutDir: false, rollupOptions: { input: entry, output: { entryFileNames: "vite.js" } } },
});
assert.deepEqual(warnings, []);

assert.equal(run("node", "dist/node.cjs", `127.0.0.1:${process.env.SIMSA_CLIENT_PORT}`), "FUNCTION");
await withTab("chromium", async (tab) => {
  for (const file of ["webpack.js", "vite.js"]) {
    // As a part of a module's page, which needs no address.
    const script = `http://127.0.0.1:${process.env.SIMSA_HTTP_PORT}/modules/SmartChat/assets/${file}`;
    await tab.goto(new URL("..", script).href);
    await tab.setRequestInterception(true);
    tab.removeAllListeners("request").on("request", (request) => {
      if (request.url() !== script) request.continue();
      else request.respond({ contentType: "text/javascript", body: readFileSync(join(output, file)) });
    });
    assert.equal(await tab.evaluate((url) => import(url).then(() => echoed), script), "FUNCTION", file);
  }
});
