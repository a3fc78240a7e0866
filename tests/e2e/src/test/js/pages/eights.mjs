// A match of Crazy Eights on its page, by keyboard, with a watcher.

import assert from "node:assert/strict";
import { look, shows, until, withBrowser } from "./browser.mjs";

const PAGE = "/modules/CrazyEights/";
const pathIn = async (page, label) => (await page.getByLabel(label).inputValue()).replace(/^.*?\/modules/, "/modules");
const labelsOf = (cards) => cards.evaluateAll((all) => all.map((card) => card.ariaLabel));
const handOf = (page) => labelsOf(page.locator("#hand button"));
const news = (page) => page.locator("#news").textContent();

async function enter(page, name) {
  await page.getByLabel("Your name").fill(name);
  await page.keyboard.press("Enter");
  return page;
}

/** Presses Enter on what has the focus: the first card that fits, or else Draw. Says whether that was an eight. */
async function move(page) {
  const [hand, top] = [await handOf(page), await page.locator("#top").getAttribute("aria-label")];
  const [rank, suit] = top.split(" of ");
  const fitting = hand.filter((card) => card.startsWith("8") || card.startsWith(`${rank} `) || card.endsWith(suit));
  assert.deepEqual(await labelsOf(page.locator("#hand :enabled")), fitting);
  await page.keyboard.press("Enter");
  const isEight = fitting[0]?.startsWith("8");
  if (isEight) {
    await look(page, "eights-suit");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
  }
  await until(async () => (await news(page)) !== "Your turn");
  const newTop = isEight ? "8 of hearts" : (fitting[0] ?? top);
  assert.equal(await page.locator("#top").getAttribute("aria-label"), newTop);
  return isEight;
}

await withBrowser(async (open) => {
  const ann = await open(PAGE);
  await ann.getByLabel("Room").fill("a & b");
  await look(ann, "eights-join");
  await enter(ann, "Ann");
  await shows(ann, "#news", "Waiting for a second player");
  const bob = await enter(await open(await pathIn(ann, "Link for playing")), "Ann");
  await shows(bob, "#refusal", "Cannot join");
  await enter(bob, "Bob &lt;");
  const watcher = await open(await pathIn(ann, "Link for watching"));
  await shows(watcher, "#news", "Ready to start");
  await look(ann, "eights-ready");

  await bob.getByRole("button", { name: "Start" }).press("Enter");
  await shows(ann, "#news", "Your turn");
  await shows(ann, "#clock", /^\d+ s left$/);
  await shows(watcher, "#players", "Bob &lt; · 5 cards");
  const [dealt, address] = [await handOf(ann), ann.url()];
  await ann.goto(new URL("/icon.svg", address).href);
  await shows(bob, "#players", "Ann · 5 cards · away");
  await ann.goto(address);
  await ann.reload();
  await shows(ann, "#news", "Your turn");
  assert.deepEqual([await handOf(ann), dealt.length, await handOf(watcher)], [dealt, 5, []]);
  await look(ann, "eights");
  await look(watcher, "eights-watcher");

  // Chance deals the cards, so they play until somebody has had an eight.
  const wins = new Map();
  for (let sawEight = false; ; ) {
    const next = await until(async () => {
      const [anns, bobs] = [await news(ann), await news(bob)];
      return anns === bobs ? / wins$/.test(anns) && anns : [ann, bob][[anns, bobs].indexOf("Your turn")];
    });
    if (typeof next !== "string") {
      sawEight = (await move(next)) || sawEight;
      continue;
    }
    const winner = next.replace(/ wins$/, "");
    wins.set(winner, (wins.get(winner) ?? 0) + 1);
    await shows(watcher, "#news", next);
    await shows(bob, "#leaders", `${winner}: ${wins.get(winner)}`);
    if (sawEight) break;
    await ann.getByRole("button", { name: "Start" }).press("Enter");
    await shows(ann, "#news", "turn");
  }
  await look(bob, "eights-won");

  await bob.getByRole("button", { name: "Leave" }).press("Enter");
  await bob.getByLabel("Your name").waitFor();
  await until(async () => (await ann.locator("#players li").count()) === 1);
});
