// The class's HTTP API, as one student or the teacher sees it.

import { onServer, showStatus } from "../page.mjs";

/** A push waits for the compiler, which a whole class may be using. */
const LONGEST_WAIT_MS = 180_000;

/** The server refused a request, or with status 0 did not answer. `errors` are the compiler's. */
export class ApiError extends Error {
  constructor(message, status, errors = []) {
    super(message);
    Object.assign(this, { status, errors });
  }
}

export class ClassApi {
  #token;
  #student;

  /** The name of the person who signed in, for the header. */
  signedInAs;

  /** Called when the server no longer takes the token. */
  onSignedOut;

  constructor(token, student) {
    this.#token = token;
    this.#student = student;
  }

  /** For the teacher: the same API, about this student. */
  about(student) {
    return Object.assign(new ClassApi(this.#token, student), { signedInAs: this.signedInAs, onSignedOut: this.onSignedOut });
  }

  me = () => this.#call("GET", "me");
  students = () => this.#call("GET", "students");
  projects = () => this.#call("GET", "projects");
  log = (after) => this.#call("GET", "log", { query: { after } });
  read = (project, version) => this.#call("GET", pathOf(project), { query: { version } });
  versions = (project) => this.#call("GET", `${pathOf(project)}/versions`);
  push = (project, body) => this.#call("PUT", pathOf(project), { body });
  rollBack = (project, version) => this.#call("POST", `${pathOf(project)}/rollback`, { body: { version } });
  stop = (project) => this.#call("POST", `${pathOf(project)}/stop`);
  delete = (project) => this.#call("DELETE", pathOf(project));

  async #call(method, path, { query, body } = {}) {
    const url = onServer(`/class/${path}`);
    for (const [key, value] of Object.entries({ ...query, student: this.#student })) {
      if (value !== undefined) url.searchParams.set(key, value);
    }
    const response = await fetch(url, {
      method,
      headers: { Authorization: `Bearer ${this.#token}`, "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(LONGEST_WAIT_MS),
    }).catch(() => undefined);
    if (this.signedInAs) showStatus(...(response ? ["online", this.signedInAs] : ["waiting", "Reconnecting…"]));
    if (!response) throw new ApiError("The server does not answer.", 0);
    // A proxy's own error page is not JSON.
    const answer = await response.json().catch(() => undefined);
    if (response.ok) return answer;
    const refusal = new ApiError(answer?.error ?? `The server answered with status ${response.status}.`, response.status, answer?.errors);
    if (response.status === 401) this.onSignedOut?.(refusal);
    throw refusal;
  }
}

const pathOf = (project) => `projects/${encodeURIComponent(project)}`;

/** Runs the step now and after each pause, until the signal aborts. A request that failed is simply made again. */
export async function repeat(step, pauseMs, signal) {
  while (!signal.aborted) {
    await step().catch((problem) => problem instanceof ApiError || reportError(problem));
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
}
