// One Symple peer over any transport, made from the real client libraries.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { io as io4 } from "socket.io-client";
import io2 from "socket.io-client-2";
import WebSocket from "ws";
import { until } from "../wait.mjs";

export { until };

export const url = `${process.env.SYMPLE_SCHEME ?? "http"}://127.0.0.1:${4500 + Number(process.env.SIMSA_TEST_PORT_OFFSET)}`;
export const KINDS = ["ws", "sio4", "sio4/polling", "sio4/websocket", "sio2", "sio2/polling", "sio2/websocket"];

export async function adminAt(home, ...words) {
  return (await promisify(execFile)("../../../../../launcher/target/simsa/bin/simsa", ["admin", "--home", home, ...words])).stdout.trim();
}

export const admin = (...words) => adminAt(process.env.SIMSA_TEST_HOME, ...words);

export class Peer {
  inbox = [];
  presences = [];
  errors = [];
  closed = false;

  /** Rejects with the server's status if the sign-on is refused. */
  static async signOn(kind, claims, options = {}) {
    const peer = Object.assign(new Peer(), { kind, user: claims.user });
    const [dialect, transport] = kind.split("/");
    await (dialect === "ws" ? peer.#openPlain(claims, options) : peer.#openSocketIo(dialect, transport, claims, options));
    peer.address = claims.group ? `${claims.group}@${peer.user}/${peer.id}` : `${peer.user}|${peer.id}`;
    return peer;
  }

  async #openPlain(claims, options) {
    const socket = (this.socket = new WebSocket(url.replace("http", "ws"), options));
    const answers = [];
    let waiting = 0;
    socket.on("close", () => (this.closed = true));
    socket.on("message", (frame) => {
      const message = JSON.parse(frame);
      if (message.type === "error" && !waiting) this.errors.push(message);
      else if (["welcome", "error", "join:ok", "leave:ok"].includes(message.type)) answers.push(message);
      else this.#hear(message);
    });
    const ask = async (message) => {
      waiting++;
      this.send(message);
      const answer = await until(() => answers.shift());
      waiting--;
      return answer;
    };
    this.send = (message) => socket.send(JSON.stringify(message));
    this.ask = async (type, room) => (await ask({ type, room })).status ?? 200;
    this.close = this.vanish = () => socket.terminate();
    await new Promise((resolve, reject) => socket.on("open", resolve).on("error", reject));
    const welcome = await ask({ type: "auth", ...claims });
    if (welcome.status !== 200) throw welcome;
    Object.assign(this, { id: welcome.peer.id, user: welcome.peer.user });
  }

  async #openSocketIo(dialect, transport, claims, options) {
    const settings = { forceNew: true, reconnection: false, auth: claims, ...(transport && { transports: [transport] }), ...options };
    const socket = (this.socket = (dialect === "sio4" ? io4 : io2)(url, settings));
    socket.on("message", (message) => this.#hear(message));
    socket.on("error", (error) => this.errors.push(error));
    socket.on("disconnect", () => (this.closed = true));
    const ask = (event, argument) => new Promise((resolve) => socket.emit(event, argument, resolve));
    this.send = (message) => socket.send(message);
    this.ask = async (event, room) => (await ask(event, room)).status;
    this.close = () => socket.close();
    this.vanish = () => socket.io.engine.close();
    await new Promise((resolve, reject) => socket.on("connect", resolve).on("connect_error", (error) => reject(error.data ?? error)));
    this.id = socket.id;
    if (dialect === "sio2") {
      const answer = await ask("announce", claims);
      if (answer.status !== 200) throw answer;
      Object.assign(this, { id: answer.data.id, user: answer.data.user });
    }
  }

  #hear(message) {
    (message.type === "presence" ? this.presences : this.inbox).push(message);
  }

  next() {
    return until(() => this.inbox.shift());
  }

  async call(command) {
    this.send({ type: "command", ...command });
    return this.next();
  }

  hearsOf(other, online) {
    return until(() => this.presences.findLast(({ data }) => data.id === other.id && data.online === online));
  }

  /** A round trip, after which all that the module had sent to this peer has arrived. */
  async settle() {
    assert.equal(await this.ask("leave", "nowhere"), 200);
  }
}
