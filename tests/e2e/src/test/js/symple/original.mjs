// What apps and libraries that were written for the original server rely on.
import assert from "node:assert/strict";
import { Client } from "../../../../../../sdk/javascript/simsa.mjs";
import { Peer, url } from "./peer.mjs";

// They join no room, and the real clients never send their group.
const [ann, bob] = [await Peer.signOn("sio2", { user: "ann" }), await Peer.signOn("sio4", { user: "bob" })];
ann.send({ type: "presence", probe: true, data: {} });
await bob.hearsOf(ann, true);
bob.send({ type: "presence", to: ann.id, data: {} });
await ann.hearsOf(bob, true);
for (const to of [undefined, "bob", bob.address]) {
  ann.send({ type: "message", to });
  assert.equal((await bob.next()).from, ann.address);
}
await bob.ask("join", "private");
await ann.hearsOf(bob, false);
ann.send({ type: "message", to: bob.address });
await ann.settle();
await bob.settle();
assert.deepEqual(bob.inbox, []);

const listener = await Client.join({ name: "listener", module: "SmartChat", address: `127.0.0.1:${process.env.SIMSA_CLIENT_PORT}` });
await ann.call({ to: "EchoUpper", data: "first" });
ann.send({ type: "command", to: "SmartChat", data: "hello" });
assert.match((await listener.next()).value.get("_MSG"), /<said>ann: hello/);

async function poller(version) {
  const start = `${url}/socket.io/?EIO=${version}&transport=polling&b64=1`;
  const session = `${start}&sid=${/"sid":"(.*?)"/.exec(await (await fetch(start)).text())[1]}`;
  return { post: (body) => fetch(session, { method: "POST", body }), poll: async () => (await fetch(session)).text() };
}

// python-socketio fails on a poll of more than 16 packets.
const python = await poller(4);
await python.post('40{"user":"python","group":"private"}');
await bob.hearsOf({ id: /40{"sid":"(\w+)/.exec(await python.poll())[1] }, true);
for (let i = 0; i < 40; i++) bob.send({ type: "message" });
await bob.settle();
assert.equal((await python.poll()).split("\x1e").length, 16);

// Socket.IO 1 encodes what it posts twice, and decodes what it polls twice.
const old = await poller(3);
const twice = (text) => Buffer.from(text).toString("latin1");
for (const packet of ['42["announce",{"user":"old","group":"private"}]', twice('42["message",{"data":"héllo😀"}]')]) {
  await old.post(`${packet.length}:${packet}`);
}
assert.equal((await bob.next()).data, "héllo😀");
bob.send({ type: "message", data: "é" });
await bob.settle();
assert.match(await old.poll(), /"data":"\\u00e9"/);
process.exit(0);
