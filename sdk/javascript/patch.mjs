// JSON Patch (RFC 6902): a list of operations that change a JSON document.

/** @typedef {{ op: string, path: string, from?: string, value?: unknown }} Operation */
/** @typedef {Record<string, unknown> | unknown[]} Container */

/**
 * Applies a patch in place, and returns the document. That is another object only if the patch replaces the whole with
 * something of another kind. A patch that is not valid, or does not fit, throws and changes nothing.
 * @param {unknown} state
 * @param {readonly Operation[]} patch
 * @returns {any}
 */
export function applyPatch(state, patch) {
  if (!Array.isArray(patch)) throw new Error("a patch must be a list of operations");
  const edit = new Edit(state);
  for (const operation of patch) {
    try {
      edit.apply(operation);
    } catch (problem) {
      edit.undo();
      const reason = /** @type {Error} */ (problem).message;
      throw new Error(`cannot ${operation?.op} '${operation?.path}' in a patch: ${reason}`);
    }
  }
  return edit.root === state ? state : refill(state, edit.root);
}

/** A document that is being changed, and the way back. */
class Edit {
  /** @type {(() => void)[]} */
  #undoSteps = [];

  /** @param {unknown} root */
  constructor(root) {
    this.root = root;
  }

  /** @param {Operation} operation */
  apply(operation) {
    if (!isContainer(operation)) throw new Error("an operation must be an object");
    const path = keysOf(operation.path, "path");
    switch (operation.op) {
      case "add":
        return this.#add(path, copyOf(valueIn(operation)));
      case "remove":
        return this.#remove(path);
      case "replace":
        return this.#replace(path, copyOf(valueIn(operation)));
      case "copy":
        return this.#add(path, copyOf(this.#get(keysOf(operation.from, "from"))));
      case "move":
        return this.#move(keysOf(operation.from, "from"), path);
      case "test":
        if (!areEqual(this.#get(path), valueIn(operation))) throw new Error("the value is another");
        return;
      default:
        throw new Error("there is no such operation");
    }
  }

  undo() {
    for (const step of this.#undoSteps.reverse()) step();
  }

  /** @param {string[]} path */
  #get(path) {
    return path.reduce(childOf, this.root);
  }

  /** @param {string[]} path @param {unknown} value */
  #add(path, value) {
    if (path.length === 0) return this.#replace(path, value);
    const [parent, key] = this.#placeOf(path);
    if (Array.isArray(parent)) {
      const index = key === "-" ? parent.length : indexIn(parent, key, parent.length);
      parent.splice(index, 0, value);
      this.#undoSteps.push(() => parent.splice(index, 1));
    } else if (Object.hasOwn(parent, key)) {
      this.#replace(path, value);
    } else {
      put(parent, key, value);
      this.#undoSteps.push(() => delete parent[key]);
    }
  }

  /** @param {string[]} path */
  #remove(path) {
    if (path.length === 0) return this.#replace(path, Array.isArray(this.root) ? [] : {});
    const [parent, key] = this.#placeOf(path);
    const old = childOf(parent, key);
    if (Array.isArray(parent)) {
      parent.splice(Number(key), 1);
      this.#undoSteps.push(() => parent.splice(Number(key), 0, old));
    } else {
      delete parent[key];
      this.#undoSteps.push(() => put(parent, key, old));
    }
  }

  /** @param {string[]} path @param {unknown} value */
  #replace(path, value) {
    if (path.length === 0) {
      this.root = value;
      return;
    }
    const [parent, key] = this.#placeOf(path);
    const old = childOf(parent, key);
    put(parent, key, value);
    this.#undoSteps.push(() => put(parent, key, old));
  }

  /** @param {string[]} from @param {string[]} path */
  #move(from, path) {
    const value = this.#get(from);
    if (!from.every((key, depth) => key === path[depth])) {
      this.#remove(from);
      this.#add(path, value);
    } else if (from.length < path.length) {
      throw new Error("a value cannot move into itself");
    }
  }

  /** @param {string[]} path @returns {[Container, string]} */
  #placeOf(path) {
    const parent = this.#get(path.slice(0, -1));
    if (!isContainer(parent)) throw new Error("only an object or a list has members");
    return [parent, path[path.length - 1]];
  }
}

/** Splits a JSON Pointer (RFC 6901). @param {unknown} pointer @param {string} name */
function keysOf(pointer, name) {
  if (typeof pointer !== "string" || /^[^/]|~(?![01])/.test(pointer)) throw new Error(`its ${name} is no JSON Pointer`);
  const [, ...keys] = pointer.split("/");
  return keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** @param {Operation} operation */
function valueIn({ value }) {
  if (value === undefined) throw new Error("it has no value");
  return value;
}

/** @param {unknown} value @returns {value is Container} */
function isContainer(value) {
  return typeof value === "object" && value !== null;
}

/** @param {unknown} value */
function copyOf(value) {
  return isContainer(value) ? JSON.parse(JSON.stringify(value)) : value;
}

/** Only own members count, so no path leads to a prototype. @param {unknown} parent @param {string} key */
function childOf(parent, key) {
  if (Array.isArray(parent)) return parent[indexIn(parent, key, parent.length - 1)];
  if (!isContainer(parent) || !Object.hasOwn(parent, key)) throw new Error(`there is no member '${key}'`);
  return Reflect.get(parent, key);
}

/** @param {unknown[]} list @param {string} key @param {number} highest */
function indexIn(list, key, highest) {
  if (/^(0|[1-9]\d*)$/.test(key) && Number(key) <= highest) return Number(key);
  throw new Error(`a list of ${list.length} has no place '${key}'`);
}

/**
 * Keys come from users, and assigning to "__proto__" would change the prototype.
 * @param {Container} parent @param {string} key @param {unknown} value
 */
function put(parent, key, value) {
  if (Object.hasOwn(parent, key)) Reflect.set(parent, key, value);
  else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
}

/** @param {unknown} one @param {unknown} other @returns {boolean} */
function areEqual(one, other) {
  if (!isContainer(one) || !isContainer(other)) return one === other;
  const members = Object.entries(one);
  return (
    Array.isArray(one) === Array.isArray(other) &&
    members.length === Object.keys(other).length &&
    members.every(([key, value]) => Object.hasOwn(other, key) && areEqual(value, childOf(other, key)))
  );
}

/** Makes the caller's object equal to the new root, if it can be. @param {unknown} state @param {unknown} root */
function refill(state, root) {
  if (!isContainer(state) || !isContainer(root) || Array.isArray(state) !== Array.isArray(root)) return root;
  if (Array.isArray(state)) state.length = 0;
  else for (const key of Object.keys(state)) delete state[key];
  for (const [key, value] of Object.entries(root)) put(state, key, value);
  return state;
}
