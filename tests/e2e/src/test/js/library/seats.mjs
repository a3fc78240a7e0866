// The library's seats against a real server, which has the module Bench and soon gives a broken session up.

import assert from "node:assert/strict";
import { Room, UnknownFateError } from "../../../../../../sdk/javascript/room.mjs";
import { Module } from "../../../../../../sdk/javascript/simsa.mjs";
import { breakableLink } from "../breakable-link.mjs";
import { restartServer } from "../restart.mjs";
import { until } from "../wait.mjs";

const link = await breakableLink(process.env.SIMSA_CLIENT_PORT);
const join = (name, options, port = process.env.SIMSA_CLIENT_PORT) =>
  Room.join({ name, module: "Bench", room: "js", address: `127.0.0.1:${port}`, ...options });

const events = [];
const ann = await join("Ann", { onAway: () => events.push("away"), onBack: () => events.push("back") }, link.port);
const [bob, cy, di] = [await join("Bob"), await join("Cy", {}, link.port), await join("Di")];
const watcher = await join("Eve", { watch: true });
const me = { ...ann.me };
await assert.rejects(join("Ann"), /name|Ann/);

// The session expires. Meanwhile a seat is given up.
const arrived = assert.rejects(ann.request("noteSilently", "once", { timeout: 60_000 }), UnknownFateError);
await until(() => watcher.state?.notes.includes("once"));
link.cut();
await Promise.all([arrived, assert.rejects(ann.request("note", "never", { timeout: 60_000 }), UnknownFateError)]);
await assert.rejects(ann.request("note", "early"), /nothing was sent/);
await assert.rejects(cy.request("note", "never", { timeout: 60_000 }), /has ended|nothing was sent/);
await bob.request("kick", "Cy");
link.mend();
assert.match(await cy.closed, /seat_gone/);
await until(() => !ann.away);
await ann.request("note", "expired");

await bob.request("kick", "Di");
assert.equal(await di.closed, "kicked");
const newBob = await join("Robert", { player: bob.player, room: "" });
assert.deepEqual([await bob.closed, newBob.me, newBob.name], ["replaced", bob.me, "js"]);

await restartServer();
await until(() => [ann, newBob, watcher].every((room) => !room.away));
await ann.request("note", "restarted");
await until(() => [ann, watcher].every(({ state }) => state.notes.includes("restarted")));
const shared = { seated: [me, bob.me], notes: ["once", "expired", "restarted"] };
assert.deepEqual([ann.state, ann.me], [{ ...shared, mine: "for Ann" }, me]);
assert.deepEqual([watcher.state, watcher.me], [shared, null]);
assert.deepEqual(events, ["away", "back", "away", "back"]);

assert.equal(await ann.leave(), "quit");
await until(() => watcher.state.seated.length === 1);
await Promise.all([watcher.leave(), newBob.leave()]);

const address = `127.0.0.1:${process.env.SIMSA_MODULE_PORT}`;
const alien = await Module.register({ name: "Knows", type: "TEST", players: true, address });
const players = [];
for (const player of [ann.player, ann.player, undefined]) {
  const visit = await join(`Visitor ${players.length}`, { module: "Knows", player });
  players.push((await alien.next()).value.get("PLAYER"));
  await Promise.all([visit.leave(), alien.next()]);
}
assert.match(players[0], /^[0-9a-f]{32}$/);
assert.deepEqual([players[1] === players[0], players[2] === players[0]], [true, false]);
alien.quit();
