// Playing on the page of tic-tac-toe.

import { shows } from "./browser.mjs";

export const cell = (page, number) => page.locator("#board button").nth(number);

export async function play(page, number) {
  await shows(page, "#news", "Your turn");
  await cell(page, number).click();
  await page.getByLabel(new RegExp(`Cell ${number}: [XO]`)).waitFor();
}
