// Sign-on, presence, routing, commands and forms, on each transport alone and with all of them mixed.
import assert from "node:assert/strict";
import { KINDS, Peer, until } from "./peer.mjs";

async function scenario(run, kindOf, grouped) {
  const [red, blue, alice, bob] = ["red", "blue", "alice", "bob"].map((name) => name + run);
  const everyone = [];
  async function enter(user, room) {
    const peer = await Peer.signOn(kindOf(everyone.length), { user, token: "hush", ...(grouped && { group: room }) });
    everyone.push(peer);
    assert.equal(await peer.ask("join", room), 200);
    return peer;
  }
  const a = await enter(alice, red);
  const b1 = await enter(bob, red);
  const b2 = await enter(bob, red);
  const carol = await enter(`carol${run}`, red);
  const eve = await enter(`eve${run}`, blue);

  async function reaches(sender, to, expected, more = {}) {
    const message = { type: "message", id: "m", to, from: "forged|x", data: 'é😀 </_MSG> \x1e 3:4"', odd: [null, { n: 1.5 }], ...more };
    sender.send(message);
    await sender.settle();
    await Promise.all(everyone.map((peer) => peer.settle()));
    const copy = JSON.parse(JSON.stringify({ ...message, from: sender.address }));
    for (const peer of everyone) {
      assert.deepEqual(peer.inbox.splice(0), expected.includes(peer) ? [copy] : [], `${peer.kind} ${peer.user}, to ${to}`);
    }
  }

  await a.hearsOf(carol, true);
  await carol.hearsOf(a, true);
  a.send({ type: "presence", probe: true, id: "p", data: { id: "x", user: "x", online: false, token: "hush", capabilities: ["video"] } });
  const probe = await until(() => b1.presences.find((presence) => presence.probe));
  assert.deepEqual(probe.data, { id: a.id, user: alice, name: alice, online: true, capabilities: ["video"], ...(grouped && { group: red }) });
  b1.send({ type: "presence", id: "answer", to: a.id, data: {} });
  await until(() => a.presences.find((presence) => presence.id === "answer"));

  await reaches(a, undefined, [b1, b2, carol]);
  await reaches(a, red, [b1, b2, carol], { type: "event", name: "tick" });
  await reaches(a, [red, bob, blue], [b1, b2, carol], { type: "unheard-of" });
  for (const to of [bob, `${red}@${bob}`]) await reaches(a, to, [b1, b2]);
  for (const to of [b1.id, `${bob}|${b1.id}`, `${red}@${bob}/${b1.id}`]) await reaches(a, to, [b1]);
  for (const to of [blue, eve.address, `${alice}|${b1.id}`, "nobody"]) await reaches(a, to, []);
  assert.equal(await eve.ask("join", bob), 200);
  await reaches(a, bob, [b1, b2]);
  for (const to of [undefined, red, [red], bob, b1.id, b1.address, `${red}@${bob}`]) await reaches(eve, to, []);

  const form = { type: "form", action: "form", elements: [{ id: "f", type: "list", options: { k: "v" }, values: ["k"] }] };
  await reaches(a, b1.address, [b1], { type: "command", node: "some:node" });
  for (const status of [202, 406, 200]) await reaches(b1, a.address, [a], { type: "command", node: "some:node", status, form });

  const shouted = await a.call({ id: "c1", to: "EchoUpper", node: "say", data: "héllo <_MSG>" });
  assert.deepEqual(shouted, { type: "command", id: "c1", node: "say", from: "EchoUpper", to: a.address, status: 200, data: "HÉLLO &LT;_MSG>" });
  assert.equal((await a.call({ to: "NoSuchModule" })).status, 404);

  a.send([1]);
  assert.equal((await until(() => a.errors.shift())).status, 400);
  if (!grouped) {
    assert.equal(await carol.ask("leave", red), 200);
    await a.hearsOf(carol, false);
    await carol.hearsOf(a, false);
    await reaches(a, red, [b1, b2]);
  }
  for (const peer of everyone.filter(({ kind }) => /^sio.$/.test(kind))) {
    await until(() => peer.socket.io.engine.transport.name === "websocket");
  }
  b1.close();
  b2.vanish();
  await a.hearsOf(b1, false);
  await a.hearsOf(b2, false);
  await eve.settle();
  assert.deepEqual(eve.presences, []);
  assert(!JSON.stringify(everyone.map((peer) => peer.presences)).includes("hush"));
  everyone.forEach((peer) => peer.close());
}

/** Numbered messages in both directions while the transports upgrade. */
async function keepsOrderAcrossTheUpgrade() {
  const pair = await Promise.all(["sio4", "sio2"].map((kind) => Peer.signOn(kind, { user: kind, group: "order" })));
  for (let n = 0; n < 500; n++) {
    pair.forEach((peer) => peer.send({ type: "message", n }));
    if (n % 10 === 0) await new Promise(setImmediate);
  }
  for (const peer of pair) {
    await until(() => peer.inbox.length === 500);
    assert.deepEqual(peer.inbox.map(({ n }) => n), [...Array(500).keys()]);
  }
  pair.forEach((peer) => peer.close());
}

await Promise.all([
  ...KINDS.map((kind, i) => scenario(`-${i}`, () => kind, false)),
  ...KINDS.map((kind, i) => scenario(`-mixed${i}`, (n) => KINDS[(i + n) % KINDS.length], i % 2 === 0)),
  ...KINDS.map((kind) => assert.rejects(Peer.signOn(kind, { user: "a|b" }), { status: 401 })),
  keepsOrderAcrossTheUpgrade(),
]);
process.exit(0);
