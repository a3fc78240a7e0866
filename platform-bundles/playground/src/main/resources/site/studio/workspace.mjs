// One student's projects and log. The teacher sees the same, read-only.

import { $, appendLine, element } from "../page.mjs";
import { repeat } from "./api.mjs";
import { OpenProject } from "./project.mjs";
import { filesFrom, TEMPLATES } from "./templates.mjs";

const POLL_MS = 1500;

/** Shows the named project, or the first, until the signal aborts. `go(project)` shows another. */
export async function showWorkspace({ api, drafts, wanted, go, signal }) {
  const rows = await api.projects();
  if (signal.aborted) return;
  const namesWith = (listed) => [...new Set([...listed.map((row) => row.project), ...(drafts?.projects() ?? [])])].sort();
  const names = namesWith(rows);
  if (names.length === 0) return drafts ? askForProject(names, drafts, go) : go();

  const project = new OpenProject(names.includes(wanted) ? wanted : names[0], api, drafts, signal);
  const rowIn = (listed) => listed.find((row) => row.project === project.name);
  await project.open(rowIn(rows));
  if (signal.aborted) return;
  $("workspace").hidden = false;
  $("projects").onchange = () => go($("projects").value);
  $("add-project").onclick = () => askForProject(namesWith(rows), drafts, go);
  $("delete-project").onclick = () => deleteProject(project.name, api, drafts, go);
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    project.save();
  }, { signal, capture: true });

  listProjects(names, project.name);
  followLog(api, signal);
  repeat(async () => {
    rows.splice(0, Infinity, ...(await api.projects()));
    if (signal.aborted) return;
    listProjects(namesWith(rows), project.name);
    await project.update(rowIn(rows));
  }, POLL_MS, signal);
}

function listProjects(names, chosen) {
  const list = $("projects");
  if ([...list.options].map((option) => option.value).join() !== names.join()) {
    list.replaceChildren(...names.map((name) => element("option", { value: name }, name)));
  }
  list.value = chosen;
}

function askForProject(taken, drafts, go) {
  const form = $("new-project");
  const problem = form.querySelector(".problem");
  $("template").replaceChildren(...Object.entries(TEMPLATES).map(([value, { title }]) => element("option", { value }, title)));
  $("workspace").hidden = true;
  $("cancel-project").hidden = taken.length === 0;
  $("cancel-project").onclick = () => {
    form.hidden = true;
    $("workspace").hidden = false;
  };
  form.reset();
  form.hidden = false;
  problem.textContent = "";
  $("project-name").focus();
  form.onsubmit = async (event) => {
    event.preventDefault();
    const name = $("project-name").value;
    try {
      if (taken.some((other) => other.toLowerCase() === name.toLowerCase())) throw new Error("You have a project of that name.");
      const files = await filesFrom($("template").value, name);
      if (!drafts.write(name, { files })) throw new Error("The studio needs the browser's storage, which is full or turned off.");
      go(name);
    } catch (failure) {
      problem.textContent = failure.message;
    }
  };
}

async function deleteProject(name, api, drafts, go) {
  if (!confirm(`Delete ${name} and all its versions?`)) return;
  try {
    // A project that was never deployed exists only in this browser.
    await api.delete(name).catch((problem) => problem.status === 404 || Promise.reject(problem));
    drafts.remove(name);
    go();
  } catch (problem) {
    alert(problem.message);
  }
}

function followLog(api, signal) {
  let after = 0;
  $("log").replaceChildren();
  repeat(async () => {
    const { next, lines } = await api.log(after);
    if (signal.aborted) return;
    after = next;
    for (const { time, module, text } of lines) {
      const origin = `${new Date(time).toLocaleTimeString()} ${module ?? ""}`.trim();
      appendLine($("log"), element("li", {}, element("span", { className: "muted" }, `${origin} `), text));
    }
  }, POLL_MS, signal);
}
