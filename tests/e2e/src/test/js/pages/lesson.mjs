// A lesson. SIMSA_SITE is nginx with TLS. The argument is a folder with roster.csv, Race.java and certificate.pem.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { breakableLink } from "../breakable-link.mjs";
import { restartServer } from "../restart.mjs";
import { shows, site, until, withBrowser } from "./browser.mjs";
import { admin, code, create, deploy, replace, signIn, simsa, step, tokensIn } from "./studio-steps.mjs";
import { cell, play } from "./tictactoe-steps.mjs";

const folder = process.argv[2];
const { port } = new URL(site);
const tokens = tokensIn(admin("class", "add", "--file", `${folder}/roster.csv`));
const race = readFileSync(`${folder}/Race.java`, "utf8");

/** Bob works in a terminal. */
function bobRuns(...words) {
  const { status, stdout, stderr } = spawnSync(simsa, [...words, "--server", `https://localhost:${port}`, "--trust", "certificate.pem"],
    { cwd: folder, encoding: "utf8", env: { ...process.env, SIMSA_TOKEN: tokens.bob } });
  return { status, printed: stdout + stderr };
}

function bobPushes(source) {
  writeFileSync(`${folder}/Race.java`, source);
  return bobRuns("push", "Race.java");
}

await withBrowser(async (open) => {
  const studio = await signIn(await open("/studio/"), tokens.ann);
  await create(studio, "Noughts", "TicTacToe");
  await deploy(studio, 1);
  assert.equal(await studio.locator("#warning").textContent(), "");
  assert.equal(bobPushes(race).status, 0);

  // Both games are played over a link that will break.
  const wifi = await breakableLink(port);
  const onWifi = async (address) => {
    const page = await open("/icon.svg");
    await page.goto(address.replace(`:${port}`, `:${wifi.port}`));
    return page;
  };
  const game = await studio.getByText("Open page").evaluate((link) => link.href);
  const first = await open(`${new URL(game).pathname}?name=First`);
  await shows(first, "#news", "Waiting for a second player");
  const second = await onWifi(`${game}?name=Second`);
  const racers = await onWifi(`${site}/clients.html?module=bob:Race`);
  const racer = racers.locator(".client-card").first();
  await play(first, 0);
  await play(second, 4);
  await step(racer, 3);
  await shows(racers, ".heard", "step → 1");

  // The rules change while the link is down: three corners win too, and a move counts ten times.
  wifi.cut();
  await shows(second, "#problem", "Reconnecting");
  await play(first, 2);
  await step(racer, 2);
  await studio.getByRole("button", { name: "TicTacToe.java", exact: true }).click();
  await replace(studio, '"246"', '"246", "028"');
  await deploy(studio, 2);
  wifi.mend();
  await shows(racers, ".heard", "step → 2");
  assert.equal(bobPushes(race.replace("++moves", "moves += 10")).status, 0);
  await play(second, 1);
  await play(first, 8);
  await shows(second, "#news", "First wins");
  await step(racer, 1);
  await shows(racers, ".heard", "step → 12");
  await shows(racers, ".state", ": 6");

  // The usual mistakes: each is explained, and costs nobody else anything.
  for (const [from, to, explanation] of [
    ["++moves;", "++moves", /Race.java:\d+.*';' expected/],
    ["Client from, int by", "Client from, int by, int extra", /step/],
    ["@Keep int moves;", "@Keep short moves;", /moves/],
  ]) {
    const refused = bobPushes(race.replace(from, to));
    assert.equal(refused.status, 1, refused.printed);
    assert.match(refused.printed, explanation);
  }
  assert.equal(bobPushes(race.replace("return ++moves;", "if (by == 9) System.exit(0); return ++moves;")).status, 0);
  await step(racer, 9);
  await shows(racers, ".client-card", "Disconnected");
  await until(() => /exit/.test(bobRuns("logs").printed));
  await cell(second, 3).click();
  await shows(second, "#problem", "It is not your turn.");

  // The server restarts while Ann has an edit that she has not saved.
  await replace(studio, "free cell", "free square");
  await restartServer();
  await deploy(studio, 3);
  assert.match(await code(studio), /free square/);
  await until(() => /bob:Race\s+live/.test(bobRuns("push", "--list").printed));
    await shows(first, "#news", "First wins");
  await shows(first, "#you", "You are X.");
});
admin("class", "export", `${folder}/work.zip`);
