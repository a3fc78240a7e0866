// Engine.IO's errors, limits and clocks, with hand-made requests. The server pings every second.
import assert from "node:assert/strict";
import WebSocket from "ws";
import { KINDS, Peer, until, url } from "./peer.mjs";

const polling = `${url}/socket.io/?EIO=4&transport=polling`;
const post = (session, body) => fetch(session, { method: "POST", body });
const textOf = async (response) => (await response).text();
const open = async () => `${polling}&sid=${JSON.parse((await textOf(fetch(polling))).slice(1)).sid}`;

async function socket(path) {
  const made = Object.assign(new WebSocket(url.replace("http", "ws") + path), { frames: [] });
  made.on("message", (frame) => made.frames.push(String(frame)));
  made.hears = (start) => until(() => made.frames.find((frame) => frame.startsWith(start)));
  made.ends = () => until(() => made.readyState === WebSocket.CLOSED);
  await new Promise((resolve) => made.on("open", resolve));
  return made;
}

async function refusesBadRequests() {
  const codeOf = async (response) => ((await response).status === 400 ? (await (await response).json()).code : "accepted");
  assert.equal(await codeOf(fetch(`${url}/socket.io/?EIO=4&transport=pigeon`)), 0);
  assert.equal(await codeOf(fetch(`${polling}&sid=unknown`)), 1);
  assert.equal(await codeOf(post(polling, "40")), 2);
  assert.equal(await codeOf(fetch(`${url}/socket.io/?EIO=9&transport=polling`)), 5);
  const garbled = await open();
  assert.equal(await codeOf(post(garbled, "abc")), 3);
  assert.equal(await textOf(fetch(garbled)), "1");
  assert.equal(await codeOf(fetch(garbled)), 1);
  const twice = await open();
  const statuses = await Promise.all([fetch(twice), fetch(twice)].map(async (response) => (await response).status));
  assert.deepEqual(statuses.sort(), [200, 400]);
}

async function answersOnlyAllowedOrigins() {
  const local = await fetch(polling, { headers: { origin: "http://localhost:3000" } });
  assert.equal(local.headers.get("access-control-allow-origin"), "http://localhost:3000");
  assert.equal((await fetch(polling, { headers: { origin: "https://example.org" } })).status, 403);
}

/** Real clients outlive a hand-made one that answers no ping, and one that stops polling. */
async function dropsTheSilent() {
  const peers = await Promise.all(KINDS.map((kind) => Peer.signOn(kind, { user: kind, group: "beat" })));
  const deaf = await socket("/socket.io/?EIO=4&transport=websocket");
  deaf.send('40{"user":"deaf","group":"beat"}');
  await post(await open(), '40{"user":"gone","group":"beat"}');
  await deaf.hears("2");
  await deaf.ends();
  for (const peer of peers) {
    await until(() => ["deaf", "gone"].every((user) => peer.presences.some(({ data }) => data.user === user && !data.online)));
    await peer.settle();
  }
}

async function greetsTheNativeClient() {
  const native = await socket("/socket.io/?EIO=4&transport=websocket");
  assert.equal(await native.hears("40"), "40");
  native.send('421804289383["announce",{"user":"native"}]');
  assert.match(await native.hears("431804289383["), /"status":200/);
  native.send("2");
  await native.hears("3");
  native.send("40/admin,");
  await native.hears("44/admin,");
  native.send('451-["message",{"_placeholder":true,"num":0}]');
  assert.match(await native.hears('42["error"'), /binary/);
}

async function endsThoseWhoDoNotSignOn() {
  const [late, hasty] = await Promise.all([socket("/"), socket("/")]);
  hasty.send('{"type":"message"}');
  await hasty.hears('{"type":"error","status":401');
  await late.hears('{"type":"error","status":408');
  await Promise.all([late.ends(), hasty.ends()]);
}

await Promise.all([refusesBadRequests(), answersOnlyAllowedOrigins(), dropsTheSilent(), greetsTheNativeClient(), endsThoseWhoDoNotSignOn()]);
process.exit(0);
