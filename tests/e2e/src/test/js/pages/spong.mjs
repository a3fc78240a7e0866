// Arguments: a changed jar, and the deployed jar that it is to replace.

import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { field } from "../../../../../../examples/javascript/simsa.mjs";
import { enter, look, shows, site, until, withBrowser } from "./browser.mjs";

await withBrowser(async (open) => {
  const states = [];
  const ann = await open("/modules/Spong/");
  ann.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => {
    const pair = (tag) => field(payload, tag).split(",").map(Number);
    if (payload.includes("<tick>")) {
      states.push({ tick: pair("tick")[0], ball: pair("ball"), paddles: pair("paddles"), score: pair("score") });
    }
  }));
  await enter(ann, "Ann");
  await ann.getByRole("button", { name: "Play" }).click();
  await shows(ann, "#right", "Computer");
  await ann.keyboard.down("ArrowUp");
  await until(() => states.at(-1)?.paddles[0] === 45);
  await ann.keyboard.up("ArrowUp");

  const bob = await enter(await open("/modules/Spong/"), "Bob");
  await shows(bob, "#hint", "You are watching");
  await bob.getByRole("button", { name: "Play" }).click();
  await shows(ann, "#right", "Bob");
  await bob.locator("#court").hover({ position: { x: 50, y: 2 } });
  await until(() => states.at(-1).paddles[1] === 45);

  // Ann is out of the ball's way, so Bob scores. Then the jar is replaced while the ball flies.
  await until(() => states.at(-1).score[1] > 0 && states.at(-1).ball[0] !== 400);
  const from = states.length - 1;
  renameSync(process.argv[2], process.argv[3]);
  await until(async () => (await fetch(`${site}/modules/Spong/new.txt`)).ok);
  const swapped = states.length;
  await until(() => states.length > swapped + 10);
  states.slice(from).reduce((before, now) => {
    assert.equal(now.tick, before.tick + 1);
    if (now.score[1] === before.score[1]) assert(Math.abs(now.ball[0] - before.ball[0]) <= 25, "the ball jumped");
    else assert(now.score[1] === before.score[1] + 1 || before.score[1] === 7, "the score was lost");
    return now;
  });
  await look(ann, "spong");

  await bob.close();
  await shows(ann, "#right", "Computer");
});
