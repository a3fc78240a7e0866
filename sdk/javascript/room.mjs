// A client of a typed module: requests, messages by type, and a live copy of its shared state.

import { applyPatch } from "./patch.mjs";
import { isWorthRejoining, rejoin } from "./rejoin.mjs";
import { Client, Connection, Refused } from "./simsa.mjs";
import { takePlace } from "./tab.mjs";

export { applyPatch };

const TIMEOUT_MS = 10_000;
const REJOIN_MS = 600_000;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|\d[\d.eE+-]*/g;
const DEFAULT_ADDRESS = defaultAddress(import.meta.url, globalThis.location);

let warnedOfRounding = false;

/** In a page, the server that this file came from; or if a bundler has packed the file, the one that the page came from. */
function defaultAddress(file, page) {
  const beside = (base) => new URL("./simsa", base).href.replace(/^http/, "ws");
  if (/^http[^?]*\/room\.mjs(\?|$)/.test(file) && !file.includes("/node_modules/")) return beside(file);
  if (!/^http/.test(page?.href)) return "127.0.0.1:12345";
  const prefix = /^(.*)\/modules\/[^/]+\//.exec(page.pathname)?.[1] ?? "";
  return beside(`${page.protocol}//${page.host}${prefix}/`);
}

/** The module answered a request with an error. */
export class RequestError extends Error {}

/** A request's session ended before its answer. The module may have carried it out, and it is not sent again. */
export class UnknownFateError extends Error {}

/**
 * One connection to a typed module, in one of its rooms if it has any. It mends a broken link by itself, and when its
 * session is gone it takes a held seat, or a watcher's place, again.
 */
export class Room {
  /** The module's shared fields. It is undefined until they have arrived. */
  state;
  /** True from a patch that did not fit until the whole state comes again. */
  stale = false;

  #client;
  #joining;
  #place;
  #knowsSecret;
  #away = false;
  #hasSession = true;
  #left = new AbortController();
  #lastId = 0;
  #ended = false;
  #hasSent = false;
  #joiningError;
  #requests = new Map();
  #handlers = new Map();

  /** Takes the options of Client.join. Without `room`, the server chooses one. */
  static async join({ address = DEFAULT_ADDRESS, room = "", ...options }) {
    const place = options.player == null ? await takePlace(address, options.module) : undefined;
    const joining = { ...options, address, room, player: options.player ?? place.secret };
    try {
      const client = await Client.join(joining).catch((problem) => {
        // A server of release 1.1.0 knows no players, and one that the caller did not ask for can be left out.
        if (!place || !problem.frame?.get("REASON")?.includes("&lt;PLAYER&gt;")) throw problem;
        return Client.join({ ...joining, player: "" });
      });
      return new Room(client, joining, place);
    } catch (problem) {
      place?.release();
      const reason = problem.frame?.get("REASON") ?? (problem.frame?.get("NAME") && "that name is in use");
      throw reason ? new Refused(reason, problem.frame) : problem;
    }
  }

  /** The module's open rooms, each as { name, clients, size }. */
  static async list({ module, address = DEFAULT_ADDRESS }) {
    const mid = await Client.find({ module, address });
    const lookup = await Connection.open(address);
    lookup.write(`<ROOMS>${mid}</ROOMS>`);
    const rooms = [];
    for await (const frame of lookup) {
      if (frame.tag !== "ROOM") throw new Refused(frame.get("REASON") ?? frame.text, frame);
      rooms.push({ name: frame.get("NAME"), clients: Number(frame.get("CLIENTS")), size: Number(frame.get("SIZE") ?? Infinity) });
    }
    return rooms;
  }

  constructor(client, joining = { onAway: client.onAway, onBack: client.onBack }, place = undefined) {
    this.#joining = joining;
    this.#place = place;
    this.#knowsSecret = !place;
    this.#use(client);
    // A turn later, so that the caller can add its handlers before the first message.
    this.closed = new Promise((resolve) => setTimeout(resolve)).then(() => this.#read());
  }

  /** The secret in use. A program that knows it may come back, so its seat is kept when it ends. */
  get player() {
    this.#knowsSecret = true;
    this.#client.keepsSeat = this.#client.seat !== undefined;
    return this.#joining.player ?? "";
  }

  /** Whether the link is down for now. */
  get away() {
    return this.#away;
  }

  /** Sends a message that needs no answer. A failure goes to the handlers of "error". */
  send(type, data) {
    this.#write({ type, data });
  }

  /** Sends a payload as it is, for a module that is not typed. Its answers go to the handlers of "text". */
  sendText(payload) {
    this.#send(payload);
  }

  /** Resolves to the reply's data. Rejects with a RequestError, an UnknownFateError, at the timeout, or if it cannot be sent. */
  request(type, data, { timeout = TIMEOUT_MS } = {}) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#write({ type, data, id }, () => this.#requests.has(id));
      const timer = setTimeout(() => this.#settle(id)?.reject(new Error(`${type} got no answer within ${timeout} ms`)), timeout);
      this.#requests.set(id, { type, resolve, reject, timer });
    });
  }

  /** Calls the handler with the data of each message of this type, and returns a function that stops that. */
  on(type, handler) {
    if (!this.#handlers.has(type)) this.#handlers.set(type, new Set());
    this.#handlers.get(type).add(handler);
    if (type === "error" && this.#joiningError !== undefined) {
      const error = this.#joiningError;
      this.#joiningError = undefined;
      handler(error);
    }
    return () => this.#handlers.get(type).delete(handler);
  }

  /** Calls the watcher with the whole state, now if it has arrived, and after each change. */
  watch(watcher) {
    if (this.state) watcher(this.state);
    return this.on("state", watcher);
  }

  /** Resolves, as `closed` does, to the reason for the end. */
  leave() {
    this.#left.abort();
    this.#place?.release(this.closed);
    this.#client.quit();
    return this.closed;
  }

  #use(client) {
    this.#client = Object.assign(client, { onAway: () => this.#setAway(true), onBack: () => this.#setAway(false) });
    client.keepsSeat &&= this.#knowsSecret;
    this.id = client.seat ?? client.id;
    this.name = client.room;
    /** This client as it reads in the state. */
    this.me = this.#joining.watch ? null : { id: this.id, name: client.name };
  }

  #setAway(away) {
    if (away === this.#away || this.#ended) return;
    this.#away = away;
    queueMicrotask(() => this.#joining[away ? "onAway" : "onBack"]?.());
  }

  #send(payload, isWanted) {
    if (this.#ended) throw new Error("the connection has ended");
    if (!this.#hasSession) throw new Error("the connection is down, so nothing was sent");
    this.#client.send(payload, { isWanted });
    this.#hasSent = true;
  }

  #write(message, isWanted) {
    // The escape keeps a user's text from being read as one of the server's own tags.
    this.#send(JSON.stringify(message).replaceAll("<", "\\u003c"), isWanted);
  }

  #settle(id) {
    const request = this.#requests.get(id);
    this.#requests.delete(id);
    clearTimeout(request?.timer);
    return request;
  }

  async #read() {
    let reason;
    while (reason === undefined) {
      await this.#readSession();
      reason = await this.#rejoin();
    }
    [this.#ended, this.#away] = [true, false];
    this.#place?.release();
    return reason;
  }

  /** The reason for the end, or undefined if there is a new session. */
  async #rejoin() {
    const { seat, room, name, key, endReason } = this.#client;
    const { watch, rejoinTime = REJOIN_MS } = this.#joining;
    this.#ended = (seat === undefined && !watch) || this.#left.signal.aborted || !isWorthRejoining(endReason);
    if (this.#ended) return endReason ?? "closed";
    this.#setAway(true);
    // With the key, a watcher's former session does not stand in the way of its name.
    const again = { ...this.#joining, onAway: undefined, onBack: undefined, room, name, ...(watch ? { key } : { seat }) };
    const outcome = await rejoin(again, rejoinTime, this.#left.signal);
    if (typeof outcome === "string") return outcome;
    this.#use(outcome);
    if (this.#left.signal.aborted) return void outcome.quit();
    this.#hasSession = true;
    this.#setAway(false);
  }

  async #readSession() {
    try {
      for await (const frame of this.#client) {
        if (frame.tag === "_MSG") this.#hear(frame.get("_MSG"));
        else if (frame.tag === "ERROR") this.#tell("error", frame.get("REASON"));
      }
    } catch (broken) {
      this.#tell("error", broken.message);
    }
    this.#hasSession = false;
    for (const [id, { type }] of [...this.#requests]) {
      this.#settle(id).reject(new UnknownFateError(`the connection has ended, and it is unknown whether ${type} was carried out`));
    }
  }

  #hear(payload) {
    const { type, id, data, message } = parse(payload);
    if (type !== "text") warnOfRounding(payload);
    if (type === "state") {
      [this.state, this.stale, this.#joiningError] = [data, false, undefined];
      this.#tell("state", this.state);
    } else if (type === "patch") {
      this.#patch(data);
    } else if (id !== undefined) {
      if (type === "reply") this.#settle(id)?.resolve(data);
      else this.#settle(id)?.reject(new RequestError(message));
    } else {
      this.#tell(type, message ?? data);
    }
  }

  #patch(patch) {
    // Later patches build on the one that failed, so they would make a state that never was.
    if (this.stale) return;
    try {
      this.state = applyPatch(this.state, patch);
    } catch (problem) {
      this.stale = true;
      return this.#tell("error", `the state is out of date until the server sends it again: ${problem.message}`);
    }
    this.#tell("state", this.state);
  }

  #tell(type, data) {
    const calls = [...this.#handlersOf(type, data), ...this.#handlersOf("*", data, type)];
    if (type === "error" && calls.length === 0) {
      console.warn(`SIMSA: ${data}`);
      if (this.state === undefined && !this.#hasSent) this.#joiningError = data;
    }
    for (const [handler, ...values] of calls) {
      try {
        handler(...values);
      } catch (bug) {
        // Reported as any uncaught exception is, without ending the reading.
        queueMicrotask(() => {
          throw bug;
        });
      }
    }
  }

  #handlersOf(type, ...values) {
    return [...(this.#handlers.get(type) ?? [])].map((handler) => [handler, ...values]);
  }
}

/** It looks at the text, since the parsed number no longer shows that it was rounded. */
function warnOfRounding(json) {
  if (warnedOfRounding || !/\d{16}/.test(json)) return;
  const number = json.match(STRING_OR_NUMBER).find((token) => /^\d{16,}$/.test(token) && BigInt(token) > 2n ** 53n);
  if (!number) return;
  warnedOfRounding = true;
  console.warn(`SIMSA: the whole number ${number} is beyond 2^53, where JavaScript rounds. Send such numbers as strings.`);
}

/** A payload that is no typed message counts as one of the type "text". */
function parse(payload) {
  try {
    const message = JSON.parse(payload);
    if (typeof message.type === "string") return message;
  } catch {
    // As below.
  }
  return { type: "text", data: payload };
}
