// A match of tic-tac-toe goes on through all that befalls its pages. The server soon gives a broken session up.

import assert from "node:assert/strict";
import { breakableLink } from "../breakable-link.mjs";
import { restartServer } from "../restart.mjs";
import { look, shows, site, until, withBrowser } from "./browser.mjs";
import { admin } from "./studio-steps.mjs";
import { cell, play } from "./tictactoe-steps.mjs";

const PAGE = "/modules/TicTacToe/";
const wifi = await breakableLink(process.env.SIMSA_HTTP_PORT);

await withBrowser(async (open) => {
  const ann = await open(`${PAGE}?name=Ann`);
  await shows(ann, "#you", "You are X.");
  const bob = await open("/icon.svg");
  await bob.goto(`http://127.0.0.1:${wifi.port}${PAGE}?name=Bob`);
  await shows(bob, "#you", "Ann is X. You are O.");
  await play(ann, 0);

  await bob.reload();
  await play(bob, 4);
  const [secondTab] = await Promise.all([ann.waitForEvent("popup"), ann.evaluate(() => void open(location.href))]);
  await shows(secondTab, "#news", "Waiting for a second player");
  await play(ann, 1);

  await shows(bob, "#news", "Your turn");
  wifi.cut();
  await cell(bob, 2).click();
  await shows(ann, "#news", "Waiting for Bob to return");
  await shows(ann, "#you", "Bob is O, and is away.");
  await look(ann, "tictactoe-away");
  await shows(bob, "#problem", /unknown whether play|nothing was sent/);
  await shows(bob, "#news", "You are offline");
  await look(bob, "tictactoe-offline");
  wifi.mend();
  await shows(ann, "#news", "Bob is thinking");
  await play(bob, 8);

  await restartServer();
  await play(ann, 2);
  await shows(bob, "#news", "Ann wins");
  await shows(bob, "#you", "Ann is X. You are O.");

  // Bob meets Ann's second tab, which has waited all along, and then leaves that match too.
  await bob.getByRole("button", { name: "New match" }).click();
  await shows(ann, "#problem", "The other player has left.");
  await shows(ann, "#news", "Ann wins");
  await play(secondTab, 4);
  await bob.getByLabel("Cell 4: X").waitFor();
  await bob.getByRole("button", { name: "New match" }).click();
  await shows(secondTab, "#news", "The match is over");
  await shows(bob, "#news", "Waiting for a second player");
  await ann.getByRole("button", { name: "New match" }).click();
  await shows(ann, "#you", "Bob is X. You are O.");

  // The playground's clients leave no seat held, whether they are closed or reloaded.
  const clients = await open("/icon.svg");
  await clients.goto(`${site}/clients.html?module=TicTacToe`);
  const roomOfCards = async () => (await clients.getByText("In room").nth(1).textContent()).replace("In room ", "");
  const isOver = (room) => until(() => !admin("rooms", "TicTacToe").includes(`${room} `));
  const first = await roomOfCards();
  assert(admin("rooms", "TicTacToe").includes(`${first} `));
  await clients.getByLabel("Room").fill("trial");
  await clients.getByRole("button", { name: "Add a client" }).click();
  await clients.getByText("In room trial").waitFor();
  await clients
    .getByLabel(/^Disconnect/)
    .first()
    .click();
  await isOver(first);
  await clients.reload();
  await isOver("trial");
});
