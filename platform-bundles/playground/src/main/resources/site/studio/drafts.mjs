// Edits that are not deployed yet. The browser keeps them, so that they outlast a reload.

export class Drafts {
  #prefix;

  constructor(student) {
    this.#prefix = `simsa.draft.${student}/`;
  }

  projects() {
    return attempt(() => Object.keys(localStorage), [])
      .filter((key) => key.startsWith(this.#prefix))
      .map((key) => key.slice(this.#prefix.length));
  }

  /** The project's { files, version }, where the version is the one that was edited; or null. */
  read(project) {
    return attempt(() => JSON.parse(localStorage.getItem(this.#prefix + project)), null);
  }

  /** Returns false if the browser did not keep it. */
  write(project, draft) {
    return attempt(() => {
      localStorage.setItem(this.#prefix + project, JSON.stringify(draft));
      return true;
    }, false);
  }

  remove(project) {
    attempt(() => localStorage.removeItem(this.#prefix + project));
  }
}

/** The browser's storage may be full or turned off. */
function attempt(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}
