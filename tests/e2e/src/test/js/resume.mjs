// Sends numbered messages through the library to its own echoing module, over links that are being cut.
// Arguments: the clients' address, the modules' address, and how many messages.

import assert from "node:assert/strict";
import WebSocket from "ws";
import { Client, Module } from "../../../../../sdk/javascript/simsa.mjs";

globalThis.WebSocket ??= WebSocket;
const [address, moduleAddress, total] = process.argv.slice(2);
const module = await Module.register({ name: "Mirror", type: "TEST", address: moduleAddress });
const client = await Client.join({ name: "numbers", module: "Mirror", address });
assert.equal((await module.next()).value.tag, "_JOIN");
console.log("connected");
await new Promise((resolve) => process.stdin.on("end", resolve).resume());

async function mirror() {
  for (let number = 0; number < total; number++) {
    const { value: frame } = await module.next();
    assert.equal(frame.get("_MSG"), `é${number}`);
    module.send(0, frame.get("_MSG"));
  }
  assert.equal((await module.next()).value.tag, "_LEAVE");
}

async function count() {
  let sent = 0;
  let received = 0;
  const sendNext = () => (++sent <= total ? client.send(`é${sent - 1}`) : sent === Number(total) + 1 && client.finish());
  while (sent < 20) sendNext();
  for await (const frame of client) {
    assert.equal(frame.get("_MSG"), `é${received++}`);
    sendNext();
  }
  assert.equal(received, Number(total));
}

await Promise.all([mirror(), count()]);
module.quit();
