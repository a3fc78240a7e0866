import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { breakableLink } from "../breakable-link.mjs";
import { look, shows, withBrowser } from "./browser.mjs";
import { cell, play } from "./tictactoe-steps.mjs";

const source = `${process.env.SIMSA_TEST_HOME}/deploy/tictactoe/TicTacToe.java`;
const PAGE = "/modules/TicTacToe/";

const bobsLink = await breakableLink(process.env.SIMSA_HTTP_PORT);

await withBrowser(async (open) => {
  const ann = await open(`${PAGE}?name=Ann`);
  await shows(ann, "#news", "Waiting for a second player");
  const bob = await open("/icon.svg");
  await bob.goto(`http://127.0.0.1:${bobsLink.port}${PAGE}?name=Bob`);
  await play(ann, 0);
  await cell(ann, 1).click();
  await shows(ann, "#problem", "It is not your turn.");
  await play(bob, 4);

  bobsLink.cut();
  await shows(bob, "#problem", "Reconnecting");
  await play(ann, 2);
  // In the new rules, three corners win too.
  writeFileSync(source, readFileSync(source, "utf8").replace('"246"', '"246", "028"').replace("free cell", "free square"));
  bobsLink.mend();
  await shows(bob, "#news", "Your turn");
  assert.equal(await cell(bob, 2).textContent(), "X");
  while (!(await bob.locator("#problem").textContent()).includes("free square")) await cell(bob, 0).click();
  await play(bob, 1);
  await play(ann, 8);
  await shows(bob, "#news", "Ann wins");
  await look(bob, "tictactoe");

  const playground = await open("/");
  await playground.getByLabel("Clients of TicTacToe").click();
  const cards = playground.locator(".client-card");
  await cards.nth(1).getByRole("button", { name: "play" }).waitFor();
  for (const card of [cards.nth(0), cards.nth(1), cards.nth(0)]) {
    await card.getByLabel("Data of play").fill("4");
    await card.getByRole("button", { name: "play" }).click();
    await card.locator(".heard li").first().waitFor();
  }
  await cards.nth(1).locator(".state", { hasText: '".","X","."' }).waitFor();
  await playground.getByRole("button", { name: "Add a client" }).click();
  await cards.nth(2).getByText("In room").waitFor();
  await look(playground, "clients");
});
