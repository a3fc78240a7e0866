// The secrets of a browser's tab: the same after a reload, and others in every other tab, also in a copy of this one.

const ITEM = "simsa.tab";
const MOST_SECRETS = 100;
// How long another tab has to say that the record is its own. An open record makes that likely.
const ANSWER_MS = { open: 1000, closed: 100 };

/**
 * @typedef {object} TabRecord
 * @property {string} id
 * @property {boolean} open whether a page was using it when it was written
 * @property {Record<string, string>} secrets by server, module and place
 *
 * @typedef {object} Place one of a page's open joins to a module
 * @property {string} secret
 * @property {(ended?: Promise<unknown>) => void} release frees it for the next join, which waits for `ended`
 */

export function randomSecret() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * A browser throws when a page uses what it has blocked.
 * @template T
 * @param {() => T} action
 */
function unlessBlocked(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/**
 * @param {unknown} text
 * @returns {TabRecord | undefined}
 */
function parse(text) {
  const record = unlessBlocked(() => JSON.parse(String(text))[ITEM]);
  const secrets = Object.values(record?.secrets ?? {});
  const isValid = typeof record?.id === "string" && secrets.every((secret) => /^[0-9a-f]{32}$/.test(secret));
  return isValid ? record : undefined;
}

/** Keeps the record in sessionStorage, of which "duplicate tab" and window.open make copies. */
const inStorage = {
  read: () => parse(sessionStorage.getItem(ITEM)),

  /** @param {string} text */
  write: (text) => sessionStorage.setItem(ITEM, text),

  /** An open record may also be from a page that crashed or was discarded, so the other tabs are asked. */
  async own() {
    const record = this.read();
    const channel = record && unlessBlocked(() => new BroadcastChannel(ITEM));
    if (!channel) return record?.open ? undefined : record;
    const isCopy = await new Promise((resolve) => {
      channel.onmessage = ({ data }) => data?.mine === record.id && resolve(true);
      channel.postMessage({ whose: record.id });
      setTimeout(resolve, record.open ? ANSWER_MS.open : ANSWER_MS.closed, false);
    });
    channel.close();
    return isCopy ? undefined : record;
  },
};

/** For a page without storage. Across a reload Chromium keeps only window.name, and Firefox only history.state. */
const inWindow = {
  read: () => parse(window.name) ?? parse(history.state?.[ITEM]),

  /** @param {string} text */
  write(text) {
    // What the page itself keeps in either is left alone.
    if (!window.name || parse(window.name)) window.name = text;
    const state = history.state ?? {};
    if (state.constructor === Object) history.replaceState({ ...state, [ITEM]: text }, "");
  },

  /** Such a page can ask no other tab. But a duplicate arrives as the Back button does, and finds its record open. */
  async own() {
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    const records = [parse(window.name), parse(history.state?.[ITEM])];
    return records.find((record) => record && !(record.open && arrival?.type === "back_forward"));
  },
};

class Tab {
  #store = unlessBlocked(() => sessionStorage.length >= 0) ? inStorage : inWindow;
  #id = randomSecret();
  /** @type {Record<string, string>} */
  #secrets = {};
  /** @type {BroadcastChannel | undefined} */
  #channel;
  /** @type {Set<string>} */
  #taken = new Set();
  /** @type {Map<string, Promise<unknown> | undefined>} */
  #leaving = new Map();
  // At once, since a copy that was reloaded before its first join would pass for the tab that it came from.
  #ready = this.#claim();

  /**
   * @param {string} target
   * @returns {Promise<Place>}
   */
  async takePlace(target) {
    let number = 0;
    while (this.#taken.has(`${target} ${number}`)) number++;
    const key = `${target} ${number}`;
    this.#taken.add(key);
    await this.#ready;
    // The same secret would otherwise take back the seat that is being left.
    await this.#leaving.get(key);
    const secret = this.#secrets[key] ?? randomSecret();
    // Moved to the end, since the oldest are dropped.
    delete this.#secrets[key];
    this.#secrets[key] = secret;
    this.#save(true);
    let released = false;
    return {
      secret,
      release: (ended) => {
        if (released) return;
        released = true;
        this.#taken.delete(key);
        this.#leaving.set(key, ended);
      },
    };
  }

  async #claim() {
    const record = await this.#store.own();
    if (record) [this.#id, this.#secrets] = [record.id, { ...record.secrets }];
    this.#show();
    addEventListener("pageshow", ({ persisted }) => persisted && this.#show());
    addEventListener("pagehide", () => {
      this.#channel?.close();
      this.#save(false);
    });
    // The page may have replaced history.state, and for a reload pagehide is too late to mend that.
    if (this.#store === inWindow) addEventListener("beforeunload", () => this.#save(true));
  }

  #show() {
    this.#save(true);
    if (this.#store === inWindow) return;
    this.#channel = unlessBlocked(() => new BroadcastChannel(ITEM));
    this.#channel?.addEventListener("message", ({ data }) => {
      if (data?.whose === this.#id) this.#channel?.postMessage({ mine: this.#id });
    });
  }

  /** @param {boolean} open */
  #save(open) {
    const stored = this.#store.read();
    if (!stored && Object.keys(this.#secrets).length === 0) return;
    // While this page waited for the Back button, a later one may have added secrets.
    const added = Object.entries(stored?.id === this.#id ? stored.secrets : {}).filter(([key]) => !this.#secrets[key]);
    this.#secrets = Object.fromEntries([...added, ...Object.entries(this.#secrets)].slice(-MOST_SECRETS));
    unlessBlocked(() => this.#store.write(JSON.stringify({ [ITEM]: { id: this.#id, open, secrets: this.#secrets } })));
  }
}

const tab = globalThis.document && globalThis.history && !globalThis.process?.versions?.node ? new Tab() : undefined;

/**
 * The first free place among the page's joins to this module. Outside a page, each has a new secret.
 * @param {string} address
 * @param {string} module
 * @returns {Promise<Place>}
 */
export async function takePlace(address, module) {
  // The ticket in the address of a sandboxed page is no part of which server it is.
  const target = `${address.replace(/\/sandboxed\/[^/]*/, "")} ${module}`.toLowerCase();
  return tab?.takePlace(target) ?? { secret: randomSecret(), release() {} };
}
