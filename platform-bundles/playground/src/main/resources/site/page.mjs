// What pages share: building elements, the status in the header, the module list, and a connection that returns.

import { Client } from "./simsa.mjs";

/** The address of one of the server's paths, such as "/modules.json", which a proxy may serve under a prefix. */
export const onServer = (path) => new URL(`.${path}`, import.meta.url);

const ADDRESS = onServer("/simsa").href.replace(/^http/, "ws");
const LONGEST_WAIT_MS = 5000;
const MOST_LINES = 500;
const LOST = "The connection could not be resumed, so the latest messages may be lost.";

export const $ = (id) => document.getElementById(id);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Strings among the children become text nodes, so what users wrote is never read as markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const toMarkup = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
export const fromMarkup = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

/** Adds a line to a scrolling list, and follows it unless the reader has scrolled up. */
export function appendLine(log, line) {
  // Measuring for every line of a flood would freeze the page, so it is done once per paint.
  if (!log.dataset.painting) {
    const following = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
    log.dataset.painting = "yes";
    requestAnimationFrame(() => {
      delete log.dataset.painting;
      if (following) log.scrollTop = log.scrollHeight;
    });
  }
  log.append(line);
  if (log.childElementCount > MOST_LINES) log.firstElementChild.remove();
}

/** The state is "online", "waiting" or "idle". */
export function showStatus(state, text) {
  const status = $("status");
  if (!status || status.textContent === text) return;
  status.dataset.state = state;
  status.textContent = text;
}

/** Calls back with the modules whenever they change, and with null while the server does not answer. */
export async function watchModules(changed) {
  for (let before; ; await sleep(1000)) {
    const now = await fetch(onServer("/modules.json"), { signal: AbortSignal.timeout(LONGEST_WAIT_MS) })
      .then((response) => (response.ok ? response.text() : "null"))
      .catch(() => "null");
    if (now !== before) changed(JSON.parse(now));
    before = now;
  }
}

/** Reads, or with a value writes, the browser's storage, which its user may have turned off. */
export function remembered(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(`simsa.${key}`, value);
    return localStorage.getItem(`simsa.${key}`);
  } catch {
    return null;
  }
}

/**
 * A connection to a module that comes back by itself. After a short gap it is the same client, and nothing is lost.
 * Otherwise onClose is called, and then onOpen with a new id.
 */
export class Session {
  #client;
  #closed = false;

  /**
   * Takes name and module, and the callbacks onOpen(id), onMessage(payload), onError(reason), onAway(), onBack(),
   * onClose() and trace.
   */
  constructor(options) {
    this.options = options;
  }

  /** Resolves once connected, and rejects if this first attempt fails. */
  async open() {
    await this.#connect();
    this.#serve();
  }

  /** Queues during a gap. Returns false, having sent nothing, between onClose and onOpen or if the queue is full. */
  send(payload) {
    try {
      this.#client?.send(payload);
    } catch (full) {
      if (full instanceof RangeError) return false;
      throw full;
    }
    return this.#client !== undefined;
  }

  close() {
    this.#closed = true;
    this.#client?.quit();
    this.#client = undefined;
  }

  async #connect() {
    const { name, module, trace } = this.options;
    // The key lets other tabs share the name, and this one return before the server has missed it.
    const keyName = `key.${name.toLowerCase()}`;
    const client = await Client.join({
      name, module, trace, address: ADDRESS, key: remembered(keyName),
      onAway: () => this.#linkChanged("waiting", "Reconnecting…", this.options.onAway),
      onBack: () => this.#linkChanged("online", `Connected as ${name}`, this.options.onBack),
    });
    if (this.#closed) return client.quit();
    remembered(keyName, client.key);
    this.#client = client;
    showStatus("online", `Connected as ${name}`);
    this.options.onOpen?.(client.id);
  }

  #linkChanged(state, text, callback) {
    if (this.#closed) return;
    showStatus(state, text);
    callback?.();
  }

  async #serve() {
    while (!this.#closed) {
      for await (const frame of this.#client) {
        if (this.#closed) return;
        try {
          if (frame.tag === "_MSG") this.options.onMessage?.(frame.get("_MSG"));
          else if (frame.tag === "ERROR") this.options.onError?.(frame.get("REASON") ?? frame.text);
          else if (frame.tag === "EXPIRED") this.options.onError?.(LOST);
        } catch (bug) {
          reportError(bug);
        }
      }
      if (this.#closed) return;
      this.#client = undefined;
      showStatus("waiting", "Reconnecting…");
      this.options.onClose?.();
      for (let wait = 500; !this.#client && !this.#closed; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
        // At random, so that a whole class does not return at the same instant.
        await sleep(wait * (0.5 + Math.random() / 2));
        if (!this.#closed) await this.#connect().catch((problem) => this.#stillWaiting(problem));
      }
    }
  }

  #stillWaiting(problem) {
    if (!this.#closed) showStatus("waiting", `Reconnecting… ${explain(problem)}`);
  }
}

/** Why a session did not open, as a sentence. */
export function explain(problem) {
  if (problem.frame?.get("NAME") !== undefined) return "That name is in use.";
  const reason = problem.frame?.get("REASON") ?? (problem.message.startsWith("ws") ? "the server does not answer" : problem.message);
  return `${reason[0].toUpperCase()}${reason.slice(1)}.`;
}

/**
 * Runs the form #join, with its input #name and its .problem, until a session opens. Then shows #joined in its place.
 * `optionsFor(name)` gives the session's options, the name aside.
 */
export function join(optionsFor) {
  const form = $("join");
  const button = form.querySelector("button");
  Object.assign($("name"), { required: true, maxLength: 64, pattern: "[^<>]*[^<>\\s][^<>]*" });
  $("name").title = "1 to 64 characters, without < or >";
  $("name").value ||= remembered("name") ?? "";
  showStatus("idle", "Not connected");
  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      const name = $("name").value.trim();
      const options = optionsFor(name);
      const session = new Session({ ...options, name, onOpen: (id) => options.onOpen?.(id, session) });
      button.disabled = true;
      try {
        await session.open();
        remembered("name", name);
        form.hidden = true;
        $("joined").hidden = false;
        resolve(session);
      } catch (problem) {
        form.querySelector(".problem").textContent = explain(problem);
        button.disabled = false;
      }
    };
  });
}
