// The teacher's view: a row for each student.

import { $, element } from "../page.mjs";
import { repeat } from "./api.mjs";

const POLL_MS = 2000;
const PLOT_POINTS = 60;
const SVG = "http://www.w3.org/2000/svg";

/** By student. A row outlasts a visit to someone's code, so that its plot does. */
const rows = new Map();

export function showOverview(api, signal) {
  $("overview").hidden = false;
  repeat(async () => {
    const students = await api.students();
    const names = students.map((student) => student.name);
    if (names.join() !== [...rows.keys()].join()) {
      const before = new Map(rows);
      rows.clear();
      names.forEach((name) => rows.set(name, before.get(name) ?? new StudentRow(name, api.about(name))));
      $("students").replaceChildren(...[...rows.values()].map((row) => row.element));
    }
    students.forEach((student) => rows.get(student.name).update(student));
    const states = students.map((student) => student.state);
    $("summary").textContent = [...new Set(states)].sort()
      .map((state) => `${states.filter((each) => each === state).length} ${state}`).join(", ");
  }, POLL_MS, signal);
}

/** Changes its cells in place, so that the keyboard's focus stays where it is. */
class StudentRow {
  #cells = Object.fromEntries(["state", "clients", "memory", "messages", "projects"].map((key) => [key, element("td")]));
  #line = document.createElementNS(SVG, "polyline");
  #rate = element("span");
  #rates = [];
  #last;
  #shownProjects;

  constructor(name, api) {
    this.name = name;
    this.api = api;
    const plot = document.createElementNS(SVG, "svg");
    Object.entries({ class: "plot", viewBox: `0 0 ${PLOT_POINTS - 1} 1`, preserveAspectRatio: "none", "aria-hidden": true })
      .forEach(([key, value]) => plot.setAttribute(key, value));
    plot.append(this.#line);
    this.#cells.messages.append(plot, this.#rate);
    this.element = element("tr", {}, element("th", { scope: "row" }, name), ...Object.values(this.#cells));
  }

  update({ state, clients, memory, messages, asleep, projects }) {
    this.#cells.state.textContent = this.#cells.state.dataset.state = state;
    this.#cells.clients.textContent = clients;
    this.#cells.memory.textContent = asleep ? "asleep" : memory > 0 ? `${Math.round(memory / 1e6)} MB` : "–";
    this.#plot(messages);
    const summary = JSON.stringify(projects.map((each) => [each.project, each.state, each.problem]));
    if (summary === this.#shownProjects) return;
    this.#shownProjects = summary;
    this.#cells.projects.replaceChildren(element("ul", {}, ...projects.map((each) => this.#projectItem(each))));
  }

  #plot(messages) {
    const now = performance.now();
    // The total starts again when the student's JVM does.
    if (this.#last) this.#rates.push(Math.max(0, messages - this.#last.messages) * 1000 / (now - this.#last.time));
    this.#last = { messages, time: now };
    this.#rates = this.#rates.slice(-PLOT_POINTS);
    const top = Math.max(1, ...this.#rates);
    const start = PLOT_POINTS - this.#rates.length;
    this.#line.setAttribute("points", this.#rates.map((rate, at) => `${start + at},${1 - rate / top}`).join(" "));
    this.#rate.textContent = Math.round(this.#rates.at(-1) ?? 0);
  }

  #projectItem({ project, state, problem }) {
    const href = `#${new URLSearchParams({ student: this.name, project })}`;
    const about = element("span", { className: "grow muted" }, problem ? `${state}: ${problem}` : state);
    const onclick = () => this.api.stop(project).catch((failure) => (about.textContent = failure.message));
    return element("li", { className: "row" },
      element("a", { href, ariaLabel: `Code and log of ${this.name}'s ${project}` }, project),
      about,
      element("button", { onclick, hidden: state === "stopped", ariaLabel: `Stop ${this.name}'s ${project}` }, "Stop"));
  }
}
