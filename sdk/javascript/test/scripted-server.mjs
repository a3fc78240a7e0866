// A server on loopback whose side of each conversation the test plays.

import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";
import { Room } from "../room.mjs";
import { field } from "../simsa.mjs";

export const QUIT = "<COMMAND>QUIT</COMMAND>";

export async function until(condition) {
  while (!condition()) await setTimeout(2);
}

export function conack(id = 1, seat = "<SEAT>7</SEAT><NAME>Old Ann</NAME>") {
  return `<CONACK><ID>${id}</ID><ROOM>#3</ROOM>${seat}<TOKEN>t</TOKEN><GRACE>60000</GRACE><PING>0</PING></CONACK>`;
}

class Peer {
  heard = "";

  constructor(socket) {
    this.socket = socket.setEncoding("utf8").on("error", () => {});
    socket.on("data", (text) => {
      this.heard += text;
    });
  }

  expect = (text) => until(() => this.heard.includes(text));
  sent = (tag) => field(this.heard, tag);
  write = (frame) => this.socket.write(`${frame}\r\n`);
  end = (reason) => this.write(`<ENDED>${reason}</ENDED>\r\n${QUIT}`);
}

export async function scriptedServer(context) {
  const [peers, arrivals] = [[], []];
  const listener = createServer((socket) => {
    peers.push(new Peer(socket));
    arrivals.push(peers.at(-1));
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  context.after(() => {
    listener.close();
    for (const peer of peers) peer.socket.end(`${QUIT}\r\n`);
  });
  const address = `127.0.0.1:${listener.address().port}`;
  return {
    address,
    peers,
    startJoin: (options) => Room.join({ name: "Ann", module: "Game", address, ...options }),

    async arrival() {
      await until(() => arrivals.length > 0);
      return arrivals.shift();
    },

    async awaitConnect(mid = 1) {
      (await this.arrival()).write(`<WHERE><NAME>Game</NAME><MID>${mid}</MID></WHERE>\r\n${QUIT}`);
      const peer = await this.arrival();
      await peer.expect("</CONNECT>");
      return peer;
    },

    async join(options, answer = conack()) {
      const joining = this.startJoin(options);
      const peer = await this.awaitConnect();
      peer.write(answer);
      return [await joining, peer];
    },
  };
}
