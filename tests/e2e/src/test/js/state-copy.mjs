// Answers each line, which holds a state, once the library's copy equals that.

import { createInterface } from "node:readline";
import { isDeepStrictEqual } from "node:util";
import { Room } from "../../../../../sdk/javascript/room.mjs";
import { until } from "./wait.mjs";

const address = `127.0.0.1:${process.env.SIMSA_CLIENT_PORT}`;
const room = await Room.join({ name: "JavaScript", module: "ChangingGraph", room: "one", address });

for await (const line of createInterface({ input: process.stdin })) {
  const expected = JSON.parse(JSON.parse(line));
  await until(() => isDeepStrictEqual(room.state, expected), "the copy is equal").then(
    () => console.log("equal"),
    () => console.log(JSON.stringify(room.state)),
  );
}
