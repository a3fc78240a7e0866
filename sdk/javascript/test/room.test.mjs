import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";
import { Room } from "../room.mjs";

/** Joins a server that sends these payloads, and then ends the connection. */
async function joinServerThatSends(context, ...payloads) {
  const server = createServer(async (socket) => {
    const [request] = await once(socket, "data");
    const frames = request.includes("WHEREIS")
      ? ["<WHERE><NAME>Game</NAME><MID>1</MID></WHERE>"]
      : ["<CONACK><ID>1</ID></CONACK>", ...payloads.map((payload) => `<_MSG>${payload}</_MSG>`)];
    socket.end(`${frames.join("\r\n")}\r\n<COMMAND>QUIT</COMMAND>\r\n`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close());
  return Room.join({ name: "Ann", module: "Game", address: `127.0.0.1:${server.address().port}` });
}

function warningsOf(context) {
  const warnings = [];
  context.mock.method(console, "warn", (text) => warnings.push(text));
  return warnings;
}

const TOO_LARGE = '{"type":"error","message":"too large"}';
const state = (n) => `{"type":"state","data":{"n":${n}}}`;
const replace = (...paths) =>
  JSON.stringify({ type: "patch", data: paths.map((path) => ({ op: "replace", path, value: 9 })) });

test("an error before the first state is heard, and then the state", async (context) => {
  const warnings = warningsOf(context);
  const room = await joinServerThatSends(context, TOO_LARGE, state(1));
  const heard = [];
  room.on("error", (message) => heard.push(message));
  room.watch(({ n }) => heard.push(n));
  await room.closed;
  assert.deepEqual([heard, warnings], [["too large", 1], []]);
});

test("an error that nobody hears goes to the console, and to a handler that comes late", async (context) => {
  const warnings = warningsOf(context);
  const room = await joinServerThatSends(context, TOO_LARGE);
  await room.closed;
  const heard = [];
  room.on("error", (message) => heard.push(message));
  assert.deepEqual([heard, warnings], [["too large"], ["SIMSA: too large"]]);
});

test("after a bad patch the state is the last true one, until a whole one comes", async (context) => {
  const room = await joinServerThatSends(
    context,
    state(1),
    replace("/n", "/x"),
    replace("/n"),
    state(2),
    replace("/n"),
  );
  const heard = [];
  room.on("*", (_, type) => heard.push([type, room.state.n, room.stale]));
  await room.closed;
  assert.deepEqual(heard, [
    ["state", 1, false],
    ["error", 1, true],
    ["state", 2, false],
    ["state", 9, false],
  ]);
});

test("only a whole number beyond 2^53 is warned of, and only once", async (context) => {
  const warnings = warningsOf(context);
  const exact = ["9007199254740992", '"\\"9007199254740993"', "0.12345678901234567890", "1.2345678901234567E20"];
  await (await joinServerThatSends(context, ...exact.map(state))).closed;
  assert.deepEqual(warnings, []);

  const reply = '{"type":"reply","id":1,"data":[-9007199254740993]}';
  const room = await joinServerThatSends(context, reply, state("9007199254740995"));
  await room.closed;
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /9007199254740993 is beyond 2\^53/);
  assert.equal(typeof room.state.n, "number");
});
