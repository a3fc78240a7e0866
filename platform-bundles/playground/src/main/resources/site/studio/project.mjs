// One open project: its files and their draft, its versions, and the buttons that act on it.

import { clientCard } from "../client-card.mjs";
import { $, element, onServer } from "../page.mjs";
import { currentFiles, openFiles, showErrors } from "./editor.mjs";

const sameFiles = (a, b) => JSON.stringify(Object.entries(a).sort()) === JSON.stringify(Object.entries(b).sort());

export class OpenProject {
  #api;
  #drafts;
  #signal;

  /** The newest version on the server, as { files, binary, version }. */
  #deployed = { files: {}, binary: {} };
  /** The last push, if it was refused and is what there is to look at. */
  #refused;
  /** The version that the edits began from. */
  #editedVersion;
  /** The version being looked at, if it is not the newest. */
  #olderVersion;
  /** What the server last said of the project. */
  #row;
  #edited = false;
  #saving = false;
  #triedModule;

  /** Without drafts the project is read-only. The signal aborts when another takes its place. */
  constructor(name, api, drafts, signal) {
    this.name = name;
    this.#api = api;
    this.#drafts = drafts;
    this.#signal = signal;
    signal.addEventListener("abort", () => this.#connectClients(undefined));
  }

  async open(row) {
    this.#row = row;
    await this.#load();
    if (this.#signal.aborted) return;
    $("save").onclick = () => this.save();
    $("stop").onclick = () => this.#act(async () => this.#api.stop(this.name));
    $("versions").onchange = () => this.#act(() => this.#showVersion(Number($("versions").value)));
    $("roll-back").onclick = () => this.#act(() => this.#rollBack());
    $("discard").onclick = () => this.#discard();
    $("reconnect").onclick = () => this.#connectClients(this.#row.module);
    await this.update(row);
  }

  /** Takes the project's row from the server's list, if it has one. */
  async update(row) {
    if (this.#saving || this.#signal.aborted) return;
    const newlyRefused = !this.#drafts && row?.problem !== this.#row?.problem;
    this.#row = row;
    // It was pushed or rolled back from somewhere else.
    if (newlyRefused || row?.version > (this.#deployed.version ?? 0)) await this.#load();
    if (this.#signal.aborted) return;
    const live = row?.state === "live";
    // The teacher's look at a game must not take its players' places.
    if (live && this.#drafts && row.module !== this.#triedModule) this.#connectClients(row.module);
    if (row?.state === "stopped") this.#connectClients(undefined);
    $("reconnect").hidden = !live;
    this.#showState();
  }

  async save() {
    if (this.#saving || this.#olderVersion || !this.#drafts) return;
    const files = currentFiles();
    const { binary } = this.#refused ?? this.#deployed;
    this.#saving = true;
    this.#showState();
    await this.#act(async () => {
      this.#row = await this.#api.push(this.name, { files, binary });
      if (this.#signal.aborted) return;
      this.#deployed = { files, binary, version: this.#row.version };
      this.#refused = undefined;
      this.#editedVersion = this.#row.version;
      showErrors([]);
      this.#keepDraft();
      await this.#listVersions();
    });
    this.#saving = false;
    await this.update(this.#row);
  }

  /** Shows a failure below the editor. */
  async #act(action) {
    try {
      await action();
    } catch (problem) {
      if (!this.#signal.aborted) showErrors(problem.errors?.length ? problem.errors : [{ message: problem.message }]);
    }
  }

  async #load() {
    if (this.#row?.version) this.#deployed = await this.#api.read(this.name);
    // The teacher helps with what does not work, and a first push from a laptop has left nothing else.
    const wanted = this.#row?.refused && (!this.#drafts || !this.#row.version);
    this.#refused = wanted ? await this.#api.read(this.name, "refused") : undefined;
    if (this.#signal.aborted) return;
    this.#olderVersion = undefined;
    // Edits on the screen stay as they are, even if the browser could not keep them.
    if (!this.#edited) this.#showNewest();
    await this.#listVersions();
  }

  #showNewest() {
    const draft = this.#drafts?.read(this.name);
    this.#olderVersion = undefined;
    this.#editedVersion = (draft ?? this.#deployed).version;
    this.#edited = Boolean(draft);
    openFiles((draft ?? this.#refused ?? this.#deployed).files, this.#drafts && (() => this.#keepDraft()));
  }

  #keepDraft() {
    const files = currentFiles();
    this.#edited = !sameFiles(files, this.#deployed.files);
    if (!this.#edited) this.#drafts.remove(this.name);
    else if (!this.#drafts.write(this.name, { files, version: this.#editedVersion })) {
      showErrors([{ message: "This browser cannot keep your edits, so save them before you leave the page." }]);
    }
    this.#showState();
  }

  #discard() {
    if (!confirm("Discard the edits that are not deployed?")) return;
    this.#drafts.remove(this.name);
    this.#showNewest();
    this.#showState();
  }

  async #listVersions() {
    const versions = this.#row?.version ? await this.#api.versions(this.name) : [];
    if (this.#signal.aborted) return;
    $("versions").replaceChildren(...versions.sort((a, b) => b.version - a.version).map(({ version, time }) =>
      element("option", { value: version }, `Version ${version}, ${new Date(time).toLocaleTimeString([], { timeStyle: "short" })}`)));
    $("versions").hidden = versions.length === 0;
  }

  async #showVersion(version) {
    if (version === this.#deployed.version) this.#showNewest();
    else {
      const { files } = await this.#api.read(this.name, version);
      if (this.#signal.aborted) return;
      this.#olderVersion = version;
      openFiles(files);
    }
    this.#showState();
  }

  async #rollBack() {
    this.#row = await this.#api.rollBack(this.name, this.#olderVersion);
    await this.#load();
    this.#showState();
  }

  #connectClients(module) {
    this.#triedModule = module;
    [...$("cards").children].forEach((card) => card.leave());
    // A jar has no source to tell from, and most modules with a jar are plain ones.
    const typed = Object.values(this.#deployed.files).some((text) => /implements[^{]*\bTypedModule\b/.test(text));
    // In a room of their own, so that they meet each other and no real player.
    const room = `studio-${Math.random().toString(36).slice(2, 8)}`;
    if (module) $("cards").append(clientCard({ module, room, typed }), clientCard({ module, room, typed }));
  }

  #showState() {
    const row = this.#row;
    const text = this.#describe();
    $("project-state").dataset.state = this.#saving ? "starting" : row?.state ?? "";
    // Only on a change, since a screen reader says each one.
    if ($("project-state").textContent !== text) $("project-state").textContent = text;
    $("versions").disabled = this.#edited || this.#saving;
    $("roll-back").hidden = !this.#olderVersion;
    $("save").hidden = Boolean(this.#olderVersion);
    $("discard").hidden = !this.#edited || !row?.version;
    $("stop").disabled = !row || row.state === "stopped";
    $("page").hidden = !row?.page;
    if (row?.page) $("page").href = onServer(`/${row.page.replace(/^(\.*\/)+/, "")}`);
  }

  #describe() {
    const row = this.#row;
    if (this.#saving) return "Deploying…";
    if (!row) return "Not deployed yet.";
    const state = `${row.module ?? this.name} is ${row.state}${row.problem ? `: ${row.problem}` : "."}`;
    if (!this.#edited) return this.#refused && !this.#olderVersion ? `${state} This is the last push, which was refused.` : state;
    return this.#editedVersion === this.#deployed.version
      ? `${state} Your edits are not deployed.`
      : `${state} Version ${this.#deployed.version} came from elsewhere, and saving your edits replaces it.`;
  }
}
