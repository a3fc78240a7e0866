import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { UnknownFateError } from "../room.mjs";
import { conack, QUIT, scriptedServer, until } from "./scripted-server.mjs";

const SECRET = "0123456789abcdefXYZ";
const UNKNOWN_TAG = "<ERROR><REASON>expected one of NAME in CONNECT but found &lt;PLAYER&gt;</REASON></ERROR>";
const NO_SEAT = conack(1, "");

test("player, options and watch are sent, and the secret stays out of the trace", async (context) => {
  const server = await scriptedServer(context);
  const [options, traced] = [{ password: "</OPTIONS>\x7f é" }, []];
  const trace = (_, text) => traced.push(text);
  const [room, peer] = await server.join({ player: SECRET, options, watch: true, room: "blue", trace }, NO_SEAT);
  assert.deepEqual([peer.sent("PLAYER"), JSON.parse(peer.sent("OPTIONS")), peer.sent("WATCH")], [SECRET, options, "1"]);
  assert.deepEqual([room.player, room.me, peer.heard.includes("\x7f")], [SECRET, null, false]);
  assert.match(traced[0], /<PLAYER>…<\/PLAYER>/);
});

test("each join has a secret of its own, unless it wants none", async (context) => {
  const server = await scriptedServer(context);
  const [[first, peer], [second]] = [await server.join({}, NO_SEAT), await server.join()];
  assert.match(first.player, /^[0-9a-f]{32}$/);
  assert.notEqual(first.player, second.player);
  assert.deepEqual([peer.sent("PLAYER"), first.me], [first.player, { id: 1, name: "Ann" }]);
  assert.equal((await server.join({ player: "" }, NO_SEAT))[1].sent("PLAYER"), undefined);
});

test("bad entries are refused before connecting", async (context) => {
  const server = await scriptedServer(context);
  await assert.rejects(server.startJoin({ player: "short" }), /16 to 128/);
  await assert.rejects(server.startJoin({ player: `${SECRET}\n` }), /16 to 128/);
  await assert.rejects(server.startJoin({ options: "é".repeat(2048) }), /4096 bytes/);
  await assert.rejects(server.startJoin({ watch: true }), /name its room/);
  assert.deepEqual(server.peers, []);
  await server.join({ options: "é".repeat(2047) });
});

test("an old server is asked without a player, unless one was given", async (context) => {
  const server = await scriptedServer(context);
  const joining = server.startJoin();
  (await server.awaitConnect()).write(UNKNOWN_TAG);
  const peer = await server.awaitConnect();
  peer.write(NO_SEAT);
  assert.deepEqual([(await joining).id, peer.sent("PLAYER")], [1, undefined]);
  const refused = assert.rejects(server.startJoin({ player: SECRET }), /PLAYER/);
  (await server.awaitConnect()).write(UNKNOWN_TAG);
  await refused;
});

test("the seat is taken again, and no request is sent twice", async (context) => {
  const server = await scriptedServer(context);
  const heard = [];
  const [room, first] = await server.join({ onAway: () => heard.push("away"), onBack: () => heard.push("back") });
  room.watch((state) => heard.push(state));
  room.closed.then(() => heard.push("closed"));
  const asking = assert.rejects(room.request("lost"), UnknownFateError);
  await first.expect("lost");
  first.socket.destroy();
  (await server.arrival()).write("<EXPIRED><REASON>gone</REASON></EXPIRED>");
  await asking;
  assert.throws(() => room.send("early"), /nothing was sent/);
  await assert.rejects(room.request("early"), /nothing was sent/);
  assert(room.away);

  (await server.arrival()).write(QUIT);
  (await server.awaitConnect()).write("<ERROR><MID>1</MID></ERROR>");
  const peer = await server.awaitConnect(9);
  assert.deepEqual(["MID", "ROOM", "SEAT", "PLAYER"].map(peer.sent), ["9", "#3", "7", first.sent("PLAYER")]);
  peer.write(`${conack(2)}\r\n<_MSG>{"type":"state","data":{"n":1}}</_MSG>`);
  await until(() => room.state);
  room.send("next");
  await peer.expect("next");
  assert.doesNotMatch(peer.heard, /lost|early/);
  assert.deepEqual([heard, room.me, room.away], [["away", "back", { n: 1 }], { id: 7, name: "Old Ann" }, false]);
});

test("only a seat or a watcher returns, and only after a fault", async (context) => {
  const server = await scriptedServer(context);
  const endings = ["replaced", "kicked", "administrator", "disconnected"].map((reason) => [reason, conack()]);
  for (const [reason, answer] of [...endings, ["shutdown", NO_SEAT]]) {
    const [room, peer] = await server.join({}, answer);
    peer.end(reason);
    assert.equal(await room.closed, reason);
  }
  let [, peer] = await server.join({ watch: true, room: "#3", options: [1] }, NO_SEAT);
  for (const reason of ["shutdown", "module_ended", "cluster_split"]) {
    peer.end(reason);
    peer = await server.awaitConnect();
    assert.deepEqual(["WATCH", "OPTIONS", "SEAT"].map(peer.sent), ["1", "[1]", undefined]);
    peer.write(NO_SEAT);
  }
});

test("trying ends when the seat is gone or the time is up", async (context) => {
  const server = await scriptedServer(context);
  let [room, peer] = await server.join();
  peer.end("shutdown");
  (await server.awaitConnect()).write("<ERROR><SEAT>7</SEAT><REASON>gone</REASON></ERROR>");
  assert.deepEqual([await room.closed, room.away], ["seat_gone", false]);

  [room, peer] = await server.join({ rejoinTime: 10 });
  peer.end("shutdown");
  const silent = await server.awaitConnect();
  assert.equal(await room.closed, "expired");
  await until(() => silent.socket.destroyed);
  assert(!silent.heard.includes(QUIT));
});

test("leaving stops the tries, and gives up a seat that one has got", async (context) => {
  const server = await scriptedServer(context);
  const [idle, first] = await server.join({ onAway: () => idle.leave() });
  first.end("shutdown");
  assert.deepEqual([await idle.closed, server.peers.length], ["quit", 2]);

  const [room, second] = await server.join();
  second.end("shutdown");
  const peer = await server.awaitConnect();
  const leaving = room.leave();
  peer.write(conack(2));
  await peer.expect(QUIT);
  peer.end("quit");
  assert.equal(await leaving, "quit");
});

test("after a gap the server gets what it missed, but no request that timed out", async (context) => {
  const server = await scriptedServer(context);
  let seed = 1;
  const below = (limit) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  for (let round = 0; round < 20; round++) {
    const [room, first] = await server.join();
    const numbers = Array.from({ length: 12 }, (_, n) => n);
    const patient = numbers.filter(() => below(2));
    const ask = (n) => room.request("n", n, { timeout: patient.includes(n) ? 100_000 : 0 }).catch(() => {});
    const written = below(13);
    const asked = numbers.slice(0, written).map(ask);
    first.socket.destroy();
    const peer = await server.arrival();
    asked.push(...numbers.slice(written).map(ask));
    await Promise.all(asked.filter((_, n) => !patient.includes(n)));
    const received = below(written + 1);
    peer.write(`<RESUMED><RECEIVED>${received}</RECEIVED><PING>0</PING></RESUMED>`);
    room.send("last");
    await peer.expect("last");
    const again = [...peer.heard.matchAll(/"data":(\d+)/g)].map((match) => Number(match[1]));
    assert.deepEqual(
      again,
      patient.filter((n) => n >= received),
      `round ${round}`,
    );
    peer.end("kicked");
    await room.closed;
  }
});

test("a program that ends keeps its seat only if it knows the secret", async (context) => {
  const server = await scriptedServer(context);
  for (const [options, then, goodbye] of [
    [{}, "", "QUIT"],
    [{}, "room.player", "FINISH"],
    [{ player: SECRET }, "", "FINISH"],
  ]) {
    const program = `import { Room } from "${new URL("../room.mjs", import.meta.url)}";
      const room = await Room.join(${JSON.stringify({ name: "Ann", module: "Game", address: server.address, ...options })});
      ${then};
      process.exit();`;
    const exit = once(spawn(process.execPath, ["--input-type=module", "-e", program]), "exit");
    const peer = await server.awaitConnect();
    peer.write(conack());
    await peer.expect("</COMMAND>");
    assert.deepEqual([peer.sent("COMMAND"), (await exit)[0]], [goodbye, 0]);
  }
});

test("a program may hold many seats without a warning from Node", async (context) => {
  const server = await scriptedServer(context);
  const warnings = [];
  const note = (warning) => warnings.push(warning.message);
  process.on("warning", note);
  context.after(() => process.off("warning", note));
  for (let id = 1; id <= 20; id++) await server.join({}, conack(id));
  assert.deepEqual(warnings, []);
});
