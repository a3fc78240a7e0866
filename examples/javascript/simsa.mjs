// SIMSA for clients and alien modules, in Node 20 and in browsers. Install it or copy it; it needs nothing else.
// An address is "host:port" in Node, and "ws://host:12380/simsa" in a browser, which can only be a client.

const FRAME = /^<(\w+)>.*?<\/\1>(?:\r\n|$)/s;
const OWN_TAG = /<(?=\/?_(MSG|PKT|JOIN|LEAVE|KICK)>)/gi;
const COUNTED = /<(_MSG|_PKT|_KICK|WHOIS|WHEREIS|ROOMS|_PLACE|_ROOM|_LISTED|CONNECT|DISCONNECT|COMMAND)>(?:.*?(<\/\1>)|.*)/gis;
const QUIT = "<COMMAND>QUIT</COMMAND>";

const MOST_UNREAD = 1 << 20;
const MOST_QUEUED = 16 << 20;
const MOST_OPTIONS = 4096;
const FRAME_OVERHEAD = 64;
const ACK_AFTER = 1 << 16;
const TICK_MS = 250;
const ATTEMPT_MS = 5000;
const PROBE_MS = 2000;
const LONGEST_WAIT_MS = 2000;
const GIVEN_UP = 4000;

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The server would not accept the connection. `frame` is its ERROR, if it sent one. */
export class Refused extends Error {
  constructor(message, frame) {
    super(message);
    this.frame = frame;
  }
}

/** Makes any text safe to send: a payload must not hold the server's own tags. */
export const escape = (text) => String(text).replace(OWN_TAG, "&lt;");

/** What stands between the first <tag> and </tag> in the text, or undefined. */
export function field(text, tag) {
  const start = text.indexOf(`<${tag}>`);
  const end = text.indexOf(`</${tag}>`, start);
  return start < 0 || end < 0 ? undefined : text.slice(start + tag.length + 2, end);
}

/** One frame from the server, such as CONACK, _MSG or ERROR. */
export class Frame {
  constructor(tag, text) {
    this.tag = tag;
    this.text = text;
  }

  /** The value of a child, or with "_MSG" the payload. */
  get(tag) {
    return field(this.text, tag);
  }
}

async function* framesAndQuit(pieces) {
  let unread = "";
  for await (const piece of pieces) {
    unread = (unread + piece).trimStart();
    for (let match; (match = FRAME.exec(unread)); ) {
      unread = unread.slice(match[0].length);
      yield new Frame(match[1], match[0].trimEnd());
    }
  }
}

/** Turns pieces of text into frames. TCP is a stream: one piece may hold half a frame, or several. */
export async function* framesOf(pieces) {
  for await (const frame of framesAndQuit(pieces)) {
    if (frame.tag === "COMMAND") return;
    yield frame;
  }
}

// Both kinds of socket are { opened, frames, write, end, drop }. After drop() the frames end at once.

async function openTcp(address) {
  if (globalThis.location && !globalThis.process?.versions?.node) {
    throw new Error(`a browser needs an address such as ws://host:12380/simsa, not ${address}`);
  }
  // Hidden from bundlers, which would look for it in a build for browsers too.
  const net = "node:net";
  const { connect } = await import(/* webpackIgnore: true */ /* @vite-ignore */ net);
  const { hostname, port } = new URL(`tcp://${address}`);
  const socket = connect({ host: hostname.replace(/[[\]]/g, ""), port, noDelay: true }).setEncoding("utf8");
  return {
    opened: new Promise((resolve, reject) => socket.on("connect", resolve).on("error", reject).on("close", reject)),
    frames: framesAndQuit(socket),
    write: (text) => socket.write(text),
    end: () => socket.end(),
    drop: () => socket.destroy(),
  };
}

function openWebSocket(address) {
  const socket = Object.assign(new WebSocket(address), { binaryType: "arraybuffer" });
  const waiting = [];
  let closed = false;
  let wake;
  let fail;
  const stop = () => {
    closed = true;
    fail();
    wake?.();
  };
  const opened = new Promise((resolve, reject) => {
    socket.onopen = resolve;
    socket.onerror = fail = () => reject(new Error(`${address} does not answer`));
  });
  socket.onclose = stop;
  socket.onmessage = ({ data }) => {
    waiting.push(typeof data === "string" ? data : new TextDecoder().decode(data));
    wake?.();
  };
  async function* pieces() {
    while (waiting.length > 0 || !closed) {
      if (waiting.length > 0) yield* waiting.splice(0);
      else await new Promise((resolve) => (wake = resolve));
    }
  }
  return {
    opened,
    frames: framesAndQuit(pieces()),
    write: (text) => socket.readyState === WebSocket.OPEN && socket.send(text),
    end: () => socket.close(),
    drop() {
      // The server takes an ordinary close code for leaving.
      socket.close(GIVEN_UP);
      stop();
    },
  };
}

// Firefox delays each WebSocket to a server by more for every one that has failed, up to a minute. So a page first asks
// over HTTP whether the server is there. This holds for each address whether that works, which a page's policy may prevent.
const canProbe = new Map();

/** "up", "down", or "silent" if there was no answer in time. */
function probe(address) {
  const options = { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(PROBE_MS) };
  return fetch(address.replace(/^ws/, "http"), options).then(
    (response) => (response.status < 500 ? "up" : "down"),
    () => (options.signal.aborted ? "silent" : "down"),
  );
}

async function openSocket(address) {
  if (!/^wss?:/.test(address)) return openTcp(address);
  if (!globalThis.location || canProbe.get(address) === false) return openWebSocket(address);
  const server = await probe(address);
  if (server === "up") canProbe.set(address, true);
  else if (server === "down" && canProbe.get(address)) throw new Error(`${address} does not answer`);
  const socket = openWebSocket(address);
  // The server may have started between the two, so only a second probe shows that probing is of no use.
  const learn = async () => canProbe.has(address) || canProbe.set(address, (await probe(address)) === "up");
  socket.opened.then(learn, () => {});
  return socket;
}

// A browser that freezes a page, or keeps it for the Back button, closes its WebSockets with a code that means leaving.
// So the resumable ones are dropped first, and return when the page runs again.
const page = { frozen: false, events: new EventTarget() };

function setFrozen(frozen) {
  page.frozen = frozen;
  page.events.dispatchEvent(new Event(frozen ? "freeze" : "resume"));
}

if (globalThis.document?.addEventListener) {
  document.addEventListener("freeze", () => setFrozen(true));
  document.addEventListener("resume", () => setFrozen(false));
  globalThis.addEventListener?.("pagehide", ({ persisted }) => persisted && setFrozen(true));
  globalThis.addEventListener?.("pageshow", () => setFrozen(false));
}

/** A frozen page keeps its names, so it leaves their keys for the tab's next page. Storage may be turned off. */
function withStoredKey(address, name, use) {
  try {
    return globalThis.document && use(sessionStorage, `simsa.key ${address} ${String(name).toLowerCase()}`);
  } catch {
    return undefined;
  }
}

// A Node program that ends says QUIT, or the server would keep its name for it. One that may return keeps its seat.
const resumable = new Set();
const quitAll = () => resumable.forEach((connection) => (connection.keepsSeat ? connection.finish() : connection.quit()));

function onSignal(signal) {
  if (process.listenerCount(signal) > 1) return;
  quitAll();
  process.off(signal, onSignal).kill(process.pid, signal);
}

function setResumable(connection, wanted) {
  const before = resumable.size > 0;
  resumable[wanted ? "add" : "delete"](connection);
  if (before === resumable.size > 0 || !globalThis.process?.versions?.node) return;
  const change = before ? "off" : "prependListener";
  process[change]("exit", quitAll)[change]("SIGINT", onSignal)[change]("SIGTERM", onSignal);
}

/**
 * A connection that reads whole frames. `for await` over it ends when the server says QUIT or goes. If its CONNECT
 * asked for RESUME, it mends a broken link by itself; when it cannot, its last frame is EXPIRED.
 */
export class Connection {
  /** Whether the link is broken for now. `onAway()` and `onBack()` are called when this changes. */
  away = false;
  onAway;
  onBack;
  /** Why the server ended a resumable session, such as "kicked" or "shutdown"; or "expired". */
  endReason;
  /** Whether a held seat outlasts the end of this program. */
  keepsSeat = false;

  #address;
  #trace;
  #socket;
  #failure;
  #ended = false;
  #waiters = [];

  #unread = [];
  #readAt = 0;
  #unreadSize = 0;

  #token;
  #name;
  #key;
  #graceMs;
  #pingMs;
  #timer;
  #lastTick;
  #silentMs = 0;
  #unwrittenMs = 0;
  #received = 0;
  #sizeSinceAck = 0;

  #unfinished = "";
  #held = [];
  #heldSize = 0;
  #acknowledged = 0;

  /** `trace(direction, text)` sees each frame that goes "out" or comes "in", but not those that keep the link. */
  static async open(address, trace = () => {}, signal = undefined) {
    const connection = new this();
    connection.#address = address;
    connection.#trace = trace;
    connection.#socket = await openSocket(address);
    if (signal?.aborted) connection.#socket.drop();
    signal?.addEventListener("abort", () => connection.#token || connection.#socket.drop());
    await connection.#socket.opened;
    connection.#run();
    return connection;
  }

  /**
   * While the link is broken this queues, and throws a RangeError beyond 16 Mi characters. When it is back, what the
   * server has not received is dropped if `isWanted()` is false.
   */
  write(text, { isWanted } = {}) {
    if (this.away && this.#heldSize + text.length > MOST_QUEUED && text !== QUIT) {
      throw new RangeError("too much is waiting for the link to return");
    }
    this.#trace("out", text.startsWith("<CONNECT>") ? text.replace(/(?<=<PLAYER>)[^<]*/, "…") : text);
    if (this.#ended) return;
    if (!this.#token) return void this.#socket.write(text);
    // Only whole frames go out, so that they can be counted and an ACK never lands inside one.
    let whole = this.#unfinished + text;
    this.#unfinished = "";
    for (const { 0: frame, 2: closing, index } of whole.matchAll(COUNTED)) {
      if (closing) {
        this.#held.push({ frame, isWanted });
        this.#heldSize += frame.length + FRAME_OVERHEAD;
      } else {
        [whole, this.#unfinished] = [whole.slice(0, index), frame];
      }
    }
    if (!this.away && whole) this.#socket.write(whole);
  }

  async next() {
    while (this.#readAt === this.#unread.length && !this.#ended) await this.#change();
    if (this.#readAt === this.#unread.length) {
      const failure = this.#failure;
      this.#failure = undefined;
      if (failure) throw failure;
      return { done: true, value: undefined };
    }
    const frame = this.#unread[this.#readAt++];
    if (2 * this.#readAt > this.#unread.length) [this.#unread, this.#readAt] = [this.#unread.slice(this.#readAt), 0];
    this.#unreadSize -= frame.text.length + FRAME_OVERHEAD;
    this.#changed();
    this.#trace("in", frame.tag === "CONACK" ? frame.text.replace(/(?<=<TOKEN>)[^<]*/, "…") : frame.text);
    return { done: false, value: frame };
  }

  [Symbol.asyncIterator]() {
    return this;
  }

  async connect(children) {
    this.#name = field(children, "NAME");
    this.write(`<CONNECT>${children}</CONNECT>`);
    const { value: answer } = await this.next();
    if (answer?.tag === "CONACK") return answer;
    this.finish();
    throw new Refused(answer?.text ?? "the server closed the connection", answer);
  }

  quit() {
    this.write(QUIT);
  }

  /** Says that nothing more will be sent. The answers still arrive, and then the server closes. */
  finish() {
    if (this.#token) this.write("<COMMAND>FINISH</COMMAND>");
    else this.#socket.end();
  }

  #change() {
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  #changed() {
    this.#waiters.splice(0).forEach((resolve) => resolve());
  }

  async #run() {
    while (!(await this.#readUntilQuit()) && this.#token && (await this.#resume()));
    this.#ended = true;
    this.away = false;
    this.#held = [];
    clearInterval(this.#timer);
    setResumable(this, false);
    this.#followPage("removeEventListener");
    this.#changed();
  }

  /** False if the link broke first. */
  async #readUntilQuit() {
    try {
      for await (const frame of this.#socket.frames) {
        this.#silentMs = 0;
        if (frame.tag === "COMMAND") {
          this.#socket.end();
          return true;
        }
        this.#hear(frame);
        while (this.#unreadSize > MOST_UNREAD) await this.#change();
      }
    } catch (failure) {
      if (!this.#token) this.#failure = failure;
    }
    return false;
  }

  #hear(frame) {
    if (frame.tag === "PING") this.#socket.write("<PONG></PONG>");
    else if (frame.tag === "ACK") this.#release(Number(frame.get("ACK")));
    else if (frame.tag === "PONG") this.#deliver(frame);
    else if (frame.tag === "CONACK") this.#begin(frame);
    else {
      this.#received++;
      this.#sizeSinceAck += frame.text.length + FRAME_OVERHEAD;
      if (this.#token && this.#sizeSinceAck > ACK_AFTER) this.#acknowledge();
      if (frame.tag === "ENDED") this.endReason = frame.get("ENDED");
      else this.#deliver(frame);
    }
  }

  #deliver(frame) {
    this.#unread.push(frame);
    this.#unreadSize += frame.text.length + FRAME_OVERHEAD;
    this.#changed();
  }

  #begin(conack) {
    this.#token = conack.get("TOKEN");
    if (this.#token) {
      this.#graceMs = Number(conack.get("GRACE"));
      this.#pingMs = Number(conack.get("PING"));
      this.#lastTick = Date.now();
      this.#timer = setInterval(() => this.#tick(), TICK_MS);
      this.#key = conack.get("KEY");
      setResumable(this, true);
      this.#followPage("addEventListener");
    }
    this.#deliver(conack);
  }

  #followPage(change) {
    // Only a page freezes, and Node warns of more than ten listeners.
    if (!globalThis.document) return;
    page.events[change]("freeze", this.#onFreeze);
    page.events[change]("resume", this.#onResume);
  }

  #onFreeze = () => {
    this.#socket.drop();
    withStoredKey(this.#address, this.#name, (storage, item) => storage.setItem(item, this.#key));
  };

  #onResume = () => {
    withStoredKey(this.#address, this.#name, (storage, item) => storage.removeItem(item));
    this.#changed();
  };

  #tick() {
    const passedMs = Date.now() - this.#lastTick;
    this.#lastTick += passedMs;
    if (this.away) return;
    // Time in which this program did not run, or did not read, says nothing about the link.
    this.#silentMs = this.#unreadSize > MOST_UNREAD ? 0 : this.#silentMs + Math.min(passedMs, 5 * TICK_MS);
    this.#unwrittenMs += passedMs;
    if (this.#pingMs && this.#silentMs > 2 * this.#pingMs) this.#socket.drop();
    else if (this.#sizeSinceAck > 0 || (this.#pingMs && this.#unwrittenMs >= this.#pingMs)) this.#acknowledge();
  }

  #acknowledge() {
    this.#sizeSinceAck = this.#unwrittenMs = 0;
    this.#socket.write(`<ACK>${this.#received}</ACK>`);
  }

  #release(count) {
    for (const { frame } of this.#held.splice(0, count - this.#acknowledged)) {
      this.#heldSize -= frame.length + FRAME_OVERHEAD;
    }
    this.#acknowledged = count;
  }

  /** False if the session is lost. */
  async #resume() {
    this.#socket.drop();
    this.away = true;
    queueMicrotask(() => this.onAway?.());
    // The server's grace begins when it notices the break, which may take it three pings.
    const deadline = Date.now() + this.#graceMs + 3 * this.#pingMs;
    let answer = await this.#reconnect();
    for (let wait = 20; !answer && (page.frozen || Date.now() < deadline); wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
      // At random, so that a whole class does not return at the same instant.
      await sleep(wait * (0.5 + Math.random() / 2));
      answer = await this.#reconnect();
    }
    if (answer?.tag !== "RESUMED") {
      this.endReason ??= "expired";
      this.#deliver(answer ?? new Frame("EXPIRED", "<EXPIRED><REASON>the link did not return in time</REASON></EXPIRED>"));
      return false;
    }
    this.#release(Number(answer.get("RECEIVED")));
    this.#pingMs = Number(answer.get("PING"));
    this.#held = this.#held.filter(({ isWanted }) => isWanted?.() ?? true);
    this.#heldSize = this.#held.reduce((size, { frame }) => size + frame.length + FRAME_OVERHEAD, 0);
    this.#held.forEach(({ frame }) => this.#socket.write(frame));
    this.#silentMs = 0;
    this.away = false;
    queueMicrotask(() => this.onBack?.());
    return true;
  }

  /** The server's RESUMED or EXPIRED, or undefined if this attempt failed. */
  async #reconnect() {
    while (page.frozen) await this.#change();
    const socket = await openSocket(this.#address).catch(() => undefined);
    if (!socket) return undefined;
    this.#socket = socket;
    if (page.frozen) socket.drop();
    const timer = setTimeout(socket.drop, ATTEMPT_MS);
    const answer = await socket.opened
      .then(() => {
        socket.write(`<RECONNECT><TOKEN>${this.#token}</TOKEN><RECEIVED>${this.#received}</RECEIVED></RECONNECT>`);
        return socket.frames.next();
      })
      .then((step) => step.value, () => undefined);
    clearTimeout(timer);
    if (answer?.tag !== "RESUMED") socket.drop();
    return answer?.tag === "RESUMED" || answer?.tag === "EXPIRED" ? answer : undefined;
  }
}

/** Opens a connection of the class and connects it. A server of release 1.0.0 refuses RESUME, and is asked without. */
async function connectAs(kind, children, { address, trace, resume = true, onAway, onBack, signal }) {
  const connection = Object.assign(await kind.open(address, trace, signal), { onAway, onBack });
  try {
    return [connection, await connection.connect(resume ? `${children}<RESUME>1</RESUME>` : children)];
  } catch (problem) {
    if (!resume || !problem.frame?.get("REASON")?.includes("&lt;RESUME&gt;")) throw problem;
    return connectAs(kind, children, { address, trace, resume: false });
  }
}

/** The children of CONNECT that say who a client is, and how it takes part. */
function entryOf({ player, options, watch, seat }, room) {
  if (player && !/^[A-Za-z0-9]{16,128}$/.test(player)) throw new RangeError("player must be 16 to 128 letters and digits");
  if (watch && !room) throw new RangeError("a watcher must name its room");
  // The server would read a < as a tag, and a DEL as erasing.
  const json = JSON.stringify(options)?.replaceAll("<", "\\u003c").replaceAll("\x7f", "\\u007f");
  if (new TextEncoder().encode(json).length > MOST_OPTIONS) throw new RangeError(`options may have ${MOST_OPTIONS} bytes as JSON`);
  const children = { PLAYER: player, OPTIONS: json, WATCH: watch && 1, SEAT: seat?.toString() };
  return Object.entries(children).map(([tag, value]) => (value ? `<${tag}>${value}</${tag}>` : "")).join("");
}

/** A module's client. Its messages arrive as _MSG frames. */
export class Client extends Connection {
  /** The MID of the module with this name. */
  static async find({ module, address = "127.0.0.1:12345", signal }) {
    const lookup = await Connection.open(address, undefined, signal);
    lookup.write("<WHEREIS>ALL</WHEREIS>");
    let mid;
    for await (const frame of lookup) {
      if (frame.tag !== "WHERE") throw new Refused(frame.text, frame);
      if (frame.get("NAME").toLowerCase() === module.toLowerCase()) mid ??= frame.get("MID");
    }
    if (!mid) throw new Refused(`there is no module named ${module}`);
    return Number(mid);
  }

  /**
   * Looks a module up by name and connects to it. With its `key`, a name that is in use can be shared. With a `room`,
   * which may be "" for any, the client's own `room` is the one that it got. With a `player`, it has a `seat` if the
   * module holds one for it, and its `name` is that seat's.
   */
  static async join({ name, module, address = "127.0.0.1:12345", key, room, mid, ...options }) {
    const entry = entryOf(options, room);
    mid ??= await Client.find({ module, address, signal: options.signal });
    key ??= withStoredKey(address, name, (storage, item) => storage.getItem(item));
    const more = (key ? `<KEY>${key}</KEY>` : "") + (room === undefined ? "" : `<ROOM>${room}</ROOM>`) + entry;
    const [client, answer] = await connectAs(this, `<NAME>${name}</NAME><MID>${mid}</MID>${more}`, { ...options, address });
    const seat = answer.get("SEAT") && Number(answer.get("SEAT"));
    Object.assign(client, { seat, name: answer.get("NAME") ?? String(name).trim(), keepsSeat: seat !== undefined });
    return Object.assign(client, { id: Number(answer.get("ID")), key: answer.get("KEY"), room: answer.get("ROOM") });
  }

  send(text, { isWanted } = {}) {
    this.write(`<_MSG>${escape(text)}</_MSG>`, { isWanted });
  }
}

/** An alien module. It receives _JOIN, _PKT and _LEAVE frames, and with `absences` AWAY and BACK. With `players`, each _JOIN has PLAYER. */
export class Module extends Connection {
  static async register({ name, type, address = "127.0.0.1:12346", secret = "", absences = false, players = false, ...options }) {
    const children = `<NAME>${name}</NAME><MTYPE>${type}</MTYPE><EVENTS>1</EVENTS><SECRET>${secret}</SECRET>`;
    const more = (absences ? "<ABSENCES>1</ABSENCES>" : "") + (players ? "<PLAYERS>1</PLAYERS>" : "");
    const [module, answer] = await connectAs(this, children + more, { ...options, address });
    return Object.assign(module, { mid: Number(answer.get("MID")) });
  }

  /** Sends to an id, to an array of ids, to "!id" (all but one) or to 0 (all). */
  send(to, text) {
    this.write(`<_PKT><TO>${to}</TO><_MSG>${escape(text)}</_MSG></_PKT>`);
  }

  kick(id) {
    this.write(`<_KICK><ID>${id}</ID></_KICK>`);
  }
}
