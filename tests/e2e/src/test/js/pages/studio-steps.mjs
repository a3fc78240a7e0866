// What a student and a teacher do, for the tests of the studio.

import { execFileSync } from "node:child_process";
import { shows } from "./browser.mjs";

export const simsa = `${process.env.SIMSA_DISTRIBUTION}/bin/simsa`;
export const admin = (...words) => execFileSync(simsa, ["admin", "--home", process.env.SIMSA_TEST_HOME, ...words], { encoding: "utf8" });

/** Tokens by name, from what `class add` prints. */
export const tokensIn = (printed) => Object.fromEntries(printed.trim().split("\n").map((line) => line.split(" ")));

/** All by keyboard. */
export async function signIn(page, token) {
  await page.getByLabel("Your token").fill(token);
  await page.keyboard.press("Enter");
  return page;
}

export async function create(page, name, template) {
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByLabel("Start from").selectOption(template);
  await page.getByRole("button", { name: "Create" }).press("Enter");
  await shows(page, "#project-state", "Not deployed yet");
}

export const code = (page) => page.evaluate(() => ace.edit("editor").getValue());

/** Selects the old text, and types the new over it. */
export async function replace(page, old, text) {
  await page.evaluate((wanted) => {
    const editor = ace.edit("editor");
    if (!editor.find(wanted, { caseSensitive: true })) throw new Error(`${wanted} is not in the editor`);
    editor.focus();
  }, old);
  await page.keyboard.insertText(text);
}

export async function deploy(page, version) {
  await page.keyboard.press("Control+s");
  await page.locator("#versions option:checked", { hasText: `Version ${version},` }).waitFor({ state: "attached" });
  await shows(page, "#project-state", /is live\.$/);
}

export async function step(card, by) {
  await card.getByLabel("Data of step").fill(`${by}`);
  await card.getByLabel("Data of step").press("Enter");
}
