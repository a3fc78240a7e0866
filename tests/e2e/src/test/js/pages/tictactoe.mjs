import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { look, shows, withBrowser } from "./browser.mjs";

const source = `${process.env.SIMSA_TEST_HOME}/deploy/tictactoe/TicTacToe.java`;
const PAGE = "/modules/TicTacToe/";

// Bob's way to the server, which can be cut.
const sockets = new Set();
let linked = true;
const relay = createServer((near) => {
  if (!linked) return near.destroy();
  const far = connect(process.env.SIMSA_HTTP_PORT, "127.0.0.1");
  for (const socket of [near, far]) sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
  near.pipe(far).pipe(near);
});
await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));
const cut = () => sockets.forEach((socket) => socket.resetAndDestroy());

const cell = (page, number) => page.locator("#board button").nth(number);
async function play(page, number) {
  await shows(page, "#news", "Your turn");
  await cell(page, number).click();
  await page.getByLabel(new RegExp(`Cell ${number}: [XO]`)).waitFor();
}

await withBrowser(async (open) => {
  const ann = await open(`${PAGE}?name=Ann`);
  await shows(ann, "#news", "Waiting for a second player");
  const bob = await open("/icon.svg");
  await bob.goto(`http://127.0.0.1:${relay.address().port}${PAGE}?name=Bob`);
  await play(ann, 0);
  await cell(ann, 1).click();
  await shows(ann, "#problem", "It is not your turn.");
  await play(bob, 4);

  linked = false;
  cut();
  await shows(bob, "#problem", "Reconnecting");
  await play(ann, 2);
  // In the new rules, three corners win too.
  writeFileSync(source, readFileSync(source, "utf8").replace('"246"', '"246", "028"').replace("free cell", "free square"));
  linked = true;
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
cut();
relay.close();
