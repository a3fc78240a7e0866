// Headless Chromium for the tests of the pages. With SIMSA_SCREENSHOTS set to a folder, they leave pictures there.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { PATIENCE_MS } from "../wait.mjs";

export { until } from "../wait.mjs";

const OFF_THE_NETWORK = [
  "--disable-gpu", "--disable-quic", "--no-first-run",
  "--disable-background-networking", "--disable-component-update", "--disable-sync",
];
const SIZES = { wide: { width: 1000, height: 600 }, phone: { width: 360, height: 720 } };

export const site = process.env.SIMSA_SITE ?? `http://127.0.0.1:${process.env.SIMSA_HTTP_PORT}`;
export const clientPort = `127.0.0.1:${process.env.SIMSA_CLIENT_PORT}`;
export const modulePort = `127.0.0.1:${process.env.SIMSA_MODULE_PORT}`;

/** Runs the test with `open(path)`, which gives a page in a new profile. A script error or CSP report fails it. */
export async function withBrowser(test) {
  const executablePath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
  assert(executablePath, "chromium is not on the PATH");
  const chromiumSandbox = process.getuid?.() !== 0;
  const browser = await chromium.launch({ executablePath, chromiumSandbox, args: OFF_THE_NETWORK });
  const problems = [];
  try {
    await test(async (path) => {
      const page = await browser.newPage({ viewport: SIZES.wide, ignoreHTTPSErrors: true });
      page.setDefaultTimeout(PATIENCE_MS);
      page.on("pageerror", (error) => problems.push(error.stack));
      page.on("console", (line) => line.text().includes("Content Security Policy") && problems.push(line.text()));
      await page.goto(site + path);
      return page;
    });
  } finally {
    await browser.close();
    assert.deepEqual(problems, []);
  }
}

export async function enter(page, name) {
  await page.getByLabel("Your name").fill(name);
  await page.keyboard.press("Enter");
  await page.locator("#joined").waitFor();
  return page;
}

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

/** Requires the page to fit a phone's width. */
export async function look(page, name, wide = SIZES.wide) {
  for (const size of ["phone", "wide"]) {
    const viewport = { ...SIZES, wide }[size];
    await page.setViewportSize(viewport);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    assert(width <= viewport.width, `${name} is ${width} pixels wide`);
    for (const colorScheme of process.env.SIMSA_SCREENSHOTS ? ["dark", "light"] : []) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: join(process.env.SIMSA_SCREENSHOTS, `${name}-${size}-${colorScheme}.png`) });
    }
  }
}
