// The typed client against the manual's Race.

import assert from "node:assert/strict";
import { Room, applyPatch } from "../../../../../sdk/javascript/room.mjs";
import { until } from "./wait.mjs";

const options = { module: "Race", address: `127.0.0.1:${process.env.SIMSA_CLIENT_PORT}`, room: "scripts" };

const odd = await Room.join({ ...options, name: "__proto__" });
assert.deepEqual((await Room.list(options)).find((room) => room.name === "scripts"), { name: "scripts", clients: 1, size: 2 });
const other = await Room.join({ ...options, name: "a/~b" });
await assert.rejects(Room.join({ ...options, name: "third" }), /the room scripts is full/);

await Promise.all([odd.request("step", 1), other.request("step", 2)]);
await until(() => Object.keys(other.state.steps).length === 2, "both steps arrive");
assert.deepEqual(new Map(Object.entries(other.state.steps)), new Map([["__proto__", 1], ["a/~b", 2]]));
await assert.rejects(odd.request("</_MSG>"), /There is no type '<\/_MSG>'/);
assert.throws(() => applyPatch({}, [{ op: "add", path: "/__proto__/polluted", value: 1 }]));

const silent = await Room.join({ ...options, module: "SmartChat", name: "asker" });
await assert.rejects(silent.request("step", 1, { timeout: 50 }), /no answer within 50 ms/);
const unanswered = assert.rejects(silent.request("step", 1), /has ended/);
await Promise.all([odd.leave(), other.leave(), silent.leave(), unanswered]);
