// Signs in, and shows the view that the address names after its "#".

import { $, showStatus } from "../page.mjs";
import { ClassApi } from "./api.mjs";
import { Drafts } from "./drafts.mjs";
import { showOverview } from "./overview.mjs";
import { showWorkspace } from "./workspace.mjs";

/** Kept for this tab only, since students share computers. */
const TOKEN_KEY = "simsa.token";
const RETRY_MS = 2000;

let api;
let me;
let view = new AbortController();

const asked = () => new URLSearchParams(location.hash.slice(1));

function closeView() {
  view.abort();
  view = new AbortController();
  for (const id of ["join", "overview", "new-project", "workspace"]) $(id).hidden = true;
}

async function showView() {
  if (asked().has("token")) return start();
  if (!me) return;
  closeView();
  const { signal } = view;
  const student = me.teacher ? asked().get("student") : me.name;
  if (!student) return showOverview(api, signal);
  const go = (project) => {
    history.pushState(null, "", `#${project ? new URLSearchParams({ student, project }) : ""}`);
    showView();
  };
  const access = me.teacher ? { api: api.about(student) } : { api, drafts: new Drafts(student) };
  try {
    await showWorkspace({ ...access, wanted: asked().get("project"), go, signal });
    $("warning").textContent = me.warning ?? "";
  } catch (problem) {
    $("warning").textContent = problem.message;
    setTimeout(() => signal.aborted || showView(), RETRY_MS);
  }
}

async function signIn(token, byLink) {
  try {
    // Anything else could not stand in an HTTP header.
    if (!/^[!-~]+$/.test(token)) throw new Error("A token is one word of plain letters, digits and signs.");
    api = new ClassApi(token);
    me = await api.me();
  } catch (problem) {
    return askForToken(problem.message);
  }
  // Any page can send the browser to such a link, and so have its visitor work in someone else's name.
  if (byLink && !me.teacher) {
    me = undefined;
    return start();
  }
  sessionStorage.setItem(TOKEN_KEY, token);
  Object.assign(api, { signedInAs: me.teacher ? "Teacher" : me.name, onSignedOut: (refusal) => signOut(refusal.message) });
  document.body.className = me.teacher ? "as-teacher" : "as-student";
  $("warning").textContent = me.warning ?? "";
  $("sign-out").hidden = false;
  $("token").value = "";
  showView();
}

function signOut(reason) {
  sessionStorage.removeItem(TOKEN_KEY);
  api.signedInAs = me = undefined;
  askForToken(reason);
}

function askForToken(problem = "") {
  closeView();
  showStatus("idle", "Not signed in");
  $("sign-out").hidden = true;
  $("join").hidden = false;
  $("join").querySelector(".problem").textContent = problem;
  $("token").focus();
}

function start() {
  const linked = asked().get("token");
  // Out of the address bar, which may be on a projector.
  if (linked !== null) history.replaceState(null, "", "#");
  const token = linked ?? sessionStorage.getItem(TOKEN_KEY);
  return token ? signIn(token, linked !== null) : askForToken();
}

$("join").onsubmit = (event) => {
  event.preventDefault();
  // The teacher's list has "name token" on each line, and students paste the whole line.
  signIn($("token").value.trim().split(/\s+/).at(-1));
};
$("sign-out").onclick = () => signOut();
addEventListener("hashchange", showView);
start();
