// A client of a typed module: requests, messages by type, and a live copy of its shared state.

import { Client, Connection, Refused } from "./simsa.mjs";

const TIMEOUT_MS = 10_000;

/** In a page, the server that this file came from. */
const DEFAULT_ADDRESS = /^http/.test(import.meta.url)
  ? new URL("./simsa", import.meta.url).href.replace(/^http/, "ws")
  : "127.0.0.1:12345";

/** The module answered a request with an error. */
export class RequestError extends Error {}

/** Applies the add, remove and replace operations of a JSON Patch, in place. Throws at any other. */
export function applyPatch(state, patch) {
  for (const { op, path, value } of patch) {
    const [start, ...keys] = path.split("/").map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    if (start !== "" || !["add", "remove", "replace"].includes(op)) throw new Error(`cannot ${op} '${path}' in a patch`);
    const last = keys.pop();
    // Keys come from users, so "__proto__" must be a key like any other.
    const parent = keys.reduce((object, key) => Object.getOwnPropertyDescriptor(object, key).value, state);
    if (last === undefined) replaceMembers(state, op === "remove" ? {} : value);
    else if (Array.isArray(parent)) parent.splice(indexIn(parent, last, op), op === "add" ? 0 : 1, ...(op === "remove" ? [] : [value]));
    else if (op === "remove") delete parent[last];
    else Object.defineProperty(parent, last, { value, enumerable: true, writable: true, configurable: true });
  }
}

function replaceMembers(state, members) {
  Object.keys(state).forEach((key) => delete state[key]);
  Object.defineProperties(state, Object.getOwnPropertyDescriptors(members));
}

/** Only an add may name the place after the last element, which "-" also stands for. */
function indexIn(list, key, op) {
  const index = key === "-" ? list.length : /^(0|[1-9]\d*)$/.test(key) ? Number(key) : Infinity;
  if (index >= list.length + (op === "add" ? 1 : 0)) throw new Error(`cannot ${op} '${key}' in a list of ${list.length}`);
  return index;
}

/** One connection to a typed module, in one of its rooms if it has any. It mends a broken link by itself. */
export class Room {
  /** The module's shared fields. It is undefined until they have arrived. */
  state;

  #client;
  #lastId = 0;
  #ended = false;
  #requests = new Map();
  #handlers = new Map();

  /** Takes the options of Client.join. Without `room`, the server chooses one. */
  static async join({ address = DEFAULT_ADDRESS, room = "", ...options }) {
    try {
      return new Room(await Client.join({ ...options, address, room }));
    } catch (problem) {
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

  constructor(client) {
    this.#client = client;
    this.id = client.id;
    this.name = client.room;
    // A turn later, so that the caller can add its handlers before the first message.
    this.closed = new Promise((resolve) => setTimeout(resolve)).then(() => this.#read());
  }

  /** Sends a message that needs no answer. A failure goes to the handlers of "error". */
  send(type, data) {
    this.#write({ type, data });
  }

  /** Sends a payload as it is, for a module that is not typed. Its answers go to the handlers of "text". */
  sendText(payload) {
    if (this.#ended) throw new Error("the connection has ended");
    this.#client.send(payload);
  }

  /** Resolves to the reply's data. Rejects with a RequestError, at the timeout, or when the connection ends. */
  request(type, data, { timeout = TIMEOUT_MS } = {}) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#write({ type, data, id });
      const timer = setTimeout(() => this.#settle(id)?.reject(new Error(`${type} got no answer within ${timeout} ms`)), timeout);
      this.#requests.set(id, { resolve, reject, timer });
    });
  }

  /** Calls the handler with the data of each message of this type, and returns a function that stops that. */
  on(type, handler) {
    if (!this.#handlers.has(type)) this.#handlers.set(type, new Set());
    this.#handlers.get(type).add(handler);
    return () => this.#handlers.get(type).delete(handler);
  }

  /** Calls the watcher with the whole state, now if it has arrived, and after each change. */
  watch(watcher) {
    if (this.state) watcher(this.state);
    return this.on("state", watcher);
  }

  /** Resolves, as `closed` does, to the reason for the end. */
  leave() {
    this.#client.quit();
    return this.closed;
  }

  #write(message) {
    // The escape keeps a user's text from being read as one of the server's own tags.
    this.sendText(JSON.stringify(message).replaceAll("<", "\\u003c"));
  }

  #settle(id) {
    const request = this.#requests.get(id);
    this.#requests.delete(id);
    clearTimeout(request?.timer);
    return request;
  }

  async #read() {
    try {
      for await (const frame of this.#client) {
        if (frame.tag === "_MSG") this.#hear(frame.get("_MSG"));
        else if (frame.tag === "ERROR") this.#tell("error", frame.get("REASON"));
      }
    } catch (broken) {
      this.#tell("error", broken.message);
    }
    this.#ended = true;
    [...this.#requests.keys()].forEach((id) => this.#settle(id).reject(new Error("the connection has ended")));
    return this.#client.endReason ?? "closed";
  }

  #hear(payload) {
    const { type, id, data, message } = parse(payload);
    if (type === "state" || type === "patch") {
      if (type === "state") this.state = data;
      else applyPatch(this.state, data);
      this.#tell("state", this.state);
    } else if (id !== undefined) {
      if (type === "reply") this.#settle(id)?.resolve(data);
      else this.#settle(id)?.reject(new RequestError(message));
    } else {
      this.#tell(type, message ?? data);
    }
  }

  #tell(type, data) {
    for (const [handler, ...values] of [...this.#handlersOf(type, data), ...this.#handlersOf("*", data, type)]) {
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
