// A student's copy of tic-tac-toe: it plays, and its scripts get nothing of the server's own pages.

import assert from "node:assert/strict";
import { shows, site, withBrowser } from "./browser.mjs";

const PAGE = `/modules/${encodeURIComponent(process.argv[2])}/`;

const socketOpens = (page, address) => page.evaluate((url) => new Promise((resolve) => {
  Object.assign(new WebSocket(url), { onopen: () => resolve(true), onerror: () => resolve(false) });
}), address.replace(/^http/, "ws"));

await withBrowser(async (open) => {
  const ann = await open("/icon.svg");
  await ann.evaluate(() => localStorage.setItem("simsa.token", "secret"));
  await ann.goto(`${site}${PAGE}?name=Ann`);
  await shows(ann, "#news", "Waiting for a second player");
  const bob = await open(`/sandboxed/stale${PAGE}?name=Bob`);
  await shows(ann, "#news", "Your turn");
  await ann.locator("#board button").first().click();
  await bob.getByLabel("Cell 0: X").waitFor();

  assert.equal(await ann.evaluate(() => origin), "null");
  await assert.rejects(ann.evaluate(() => localStorage.getItem("simsa.token")), /SecurityError/);
  await assert.rejects(ann.evaluate(() => document.cookie), /SecurityError/);
  assert.equal(await ann.evaluate(() => open("/studio/")), null);
  await assert.rejects(ann.evaluate(() => fetch("/class/me").then((answer) => answer.text())), /Failed to fetch/);

  // Any site can make a frame whose origin is null, so that alone admits nobody.
  assert.equal(await socketOpens(ann, new URL("../../simsa", ann.url()).href), true);
  assert.equal(await socketOpens(ann, `${site}/simsa`), false);
  assert.equal(await socketOpens(ann, `${site}/sandboxed/guess/simsa`), false);

  // Opened by itself, no file of the student's gets the server's origin either.
  await bob.goto(`${site}${PAGE}game.css`);
  assert.equal(await bob.evaluate(() => origin), "null");
  console.log("played");
});
