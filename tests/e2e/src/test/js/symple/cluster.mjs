// The peers are on the last of three nodes. The module moves from the first by plan, and from the second by a crash.
import assert from "node:assert/strict";
import { KINDS, Peer, adminAt, until } from "./peer.mjs";

const [firstHome, secondPid] = process.argv.slice(2);
const token = await adminAt(firstHome, "symple", "token", "ann", "red");
const [ann, ...others] = await Promise.all(KINDS.map((kind) => Peer.signOn(kind, { user: "ann", token })));
assert.equal((await ann.call({ to: "EchoUpper", data: "before" })).data, "BEFORE");

await adminAt(firstHome, "drain");
await until(() => adminAt(firstHome, "symple", "peers").then(() => false, () => true));
ann.send({ type: "message", to: "red" });
for (const other of others) assert.equal((await other.next()).from, `ann|${ann.id}`);
assert.equal((await ann.call({ to: "EchoUpper", data: "after" })).data, "AFTER");
await Peer.signOn("sio4", { token });

process.kill(Number(secondPid), "SIGKILL");
await until(() => [ann, ...others].every((peer) => peer.closed));
await assert.rejects(Peer.signOn("ws", { token }), { status: 401 });
process.exit(0);
