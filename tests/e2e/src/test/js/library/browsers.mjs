// Chromium and Firefox through Puppeteer. Playwright keeps pages from freezing, and cannot drive Debian's Firefox.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";

export const LIBRARY = fileURLToPath(new URL("../../../../../../sdk/javascript", import.meta.url));
export const addressOf = (port = process.env.SIMSA_HTTP_PORT) => `ws://127.0.0.1:${port}/simsa`;

const OPTIONS = {
  chromium: {
    browser: "chrome",
    pipe: true,
    enableExtensions: true,
    args: ["--disable-gpu", "--disable-quic", "--disable-component-update"].concat(
      process.getuid?.() === 0 ? ["--no-sandbox"] : [],
    ),
  },
  firefox: { browser: "firefox" },
};

/** Options for a new profile in the folder, in which no site may store anything. */
function blockingSiteData(userDataDir) {
  mkdirSync(join(userDataDir, "Default"));
  const preferences = { profile: { default_content_setting_values: { cookies: 2 } } };
  writeFileSync(join(userDataDir, "Default/Preferences"), JSON.stringify(preferences));
  return { userDataDir, extraPrefsFirefox: { "network.cookie.cookieBehavior": 2 } };
}

/** Runs the test with a tab of "chromium" or "firefox". In Chromium, a script error fails it. */
export async function withTab(name, test, { siteData = true } = {}) {
  const executablePath = process.env.PATH.split(delimiter)
    .flatMap((folder) => [join(folder, name), join(folder, `${name}-esr`)])
    .find(existsSync);
  assert(executablePath, `${name} is not on the PATH`);
  const profile = siteData ? {} : blockingSiteData(mkdtempSync(join(tmpdir(), "simsa-profile-")));
  const browser = await puppeteer.launch({ ...OPTIONS[name], ...profile, executablePath });
  const problems = [];
  try {
    const tab = await browser.newPage();
    // Firefox reports each failed connection as such an error too.
    if (name === "chromium") tab.on("pageerror", (error) => problems.push(error.message));
    await test(tab);
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
    if (profile.userDataDir) rmSync(profile.userDataDir, { recursive: true, maxRetries: 5 });
  }
}

/** Serves a folder's scripts, and an empty page at any other path. Returns the site's address. */
export async function serve(folder, headers = {}) {
  const server = createServer(async ({ url }, response) => {
    const script = /^\/[\w-]+\.m?js$/.test(url);
    response.writeHead(200, { "Content-Type": script ? "text/javascript" : "text/html", ...headers });
    response.end(script ? await readFile(join(folder, url)) : "<!doctype html><title>Empty</title>");
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** Joins the chat as the page's `room`, and collects what that hears in `heard`. */
export function joinChat(tab, options) {
  return tab.evaluate(async (given) => {
    const { Room } = await import("/room.mjs");
    globalThis.heard = [];
    globalThis.room = await Room.join({ module: "SmartChat", ...given });
    room.on("text", (text) => heard.push(text));
    room.closed.then((reason) => heard.push(`ended: ${reason}`));
  }, options);
}

/** Requires the next thing that the page hears to hold this text. */
export async function hears(tab, text) {
  await tab.waitForFunction(() => heard.length > 0, { polling: 20 });
  assert.match(await tab.evaluate(() => heard.shift()), new RegExp(text));
}
