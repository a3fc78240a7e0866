// Tokens from the console and from Redis, over TLS, behind a proxy, and across a swap.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { KINDS, Peer, admin, until } from "./peer.mjs";

const [redisPort, redisPassword] = process.argv.slice(2);
const redis = (...words) => execFileSync("redis-cli", ["-p", redisPort, "-n", "2", ...words], { env: { ...process.env, REDISCLI_AUTH: redisPassword } });
const proxied = { "X-Real-IP": "192.0.2.7" };
const tls = { rejectUnauthorized: false, headers: proxied };
const signOn = (kind, token) => Peer.signOn(kind, { user: "claimed", group: "claimed", rooms: ["blue"], token }, tls);

const issued = await admin("symple", "token", "ann", "red", "green", "--for", "5m");
const brief = await admin("symple", "token", "brief", "--for", "1s");
const briefEnds = Date.now() + 1000;
redis("SET", "symple:session:hush-1", '{"user":"bob","name":"Bob","rooms":["red"],"auth_token":"hush-1"}', "EX", "300");
redis("SET", "symple:session:hush-2", "not JSON");

const ann = await signOn("ws", issued);
const bobs = await Promise.all(KINDS.map((kind) => signOn(kind, "hush-1")));
for (const bob of bobs) {
  assert.deepEqual((await ann.hearsOf(bob, true)).data, { id: bob.id, user: "bob", name: "Bob", online: true });
  assert.equal(await bob.ask("join", "blue"), 403);
}
await Promise.all(KINDS.flatMap((kind) => ["", "unknown", "hush-2"].map((token) => assert.rejects(signOn(kind, token), { status: 401 }))));
assert.match(await admin("symple", "peers"), /red@ann\/\w+ +ann +red,green +symple-ws +192\.0\.2\.7/);

await admin("reload", "Symple");
ann.send({ type: "message", to: "red", data: "after the swap" });
for (const bob of bobs) assert.equal((await bob.next()).from, `red@ann/${ann.id}`);
await signOn("sio4", issued);
await until(() => Date.now() > briefEnds);
await assert.rejects(signOn("ws", brief), { status: 401 });

await signOn("ws", "hush-1");
redis("CLIENT", "KILL", "TYPE", "normal");
await signOn("ws", "hush-1");

// While Redis says nothing, the module goes on serving.
redis("CLIENT", "PAUSE", "60000");
let refusal;
signOn("ws", "hush-1").catch((why) => (refusal = why));
await ann.settle();
assert.equal((await until(() => refusal)).status, 503);

await admin("symple", "revoke", "ann");
await until(() => ann.closed);
assert(!/hush/.test(JSON.stringify([ann, ...bobs].map((peer) => peer.presences))));
console.log(issued);
process.exit(0);
