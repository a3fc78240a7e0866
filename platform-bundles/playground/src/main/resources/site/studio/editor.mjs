// The files of one project in the editor Ace, with a button for each file and the compiler's errors at their lines.

import { $, element } from "../page.mjs";

const MODES = { java: "java", js: "javascript", mjs: "javascript", html: "html", css: "css", json: "json" };
const modeOf = (path) => `ace/mode/${MODES[path.split(".").at(-1)] ?? "text"}`;

// The Content-Security-Policy allows no inline styles and no workers made from text.
ace.config.set("useStrictCSP", true);
ace.config.set("basePath", new URL("../ace", import.meta.url).href);
const editor = ace.edit("editor", { enableKeyboardAccessibility: true, showPrintMargin: false });
editor.textInput.getElement().ariaLabel = "Code";
new ResizeObserver(() => editor.resize()).observe($("editor"));

/** An Ace session holds one file's text and its undo history. */
let sessions = new Map();
let shown;
let onEdit = () => {};

/** Replaces all files. Without `edited`, which is called after each change, they are read-only. */
export function openFiles(files, edited) {
  onEdit = edited;
  sessions = new Map(Object.entries(files).map(([path, text]) => [path, newSession(path, text)]));
  if (!sessions.has(shown)) shown = firstPath();
  showErrors([]);
}

export const currentFiles = () => Object.fromEntries([...sessions].map(([path, session]) => [path, session.getValue()]));

/** Each error has a message, and may have a file and a line. */
export function showErrors(errors) {
  for (const [path, session] of sessions) {
    const own = errors.filter((error) => error.file === path && error.line > 0);
    session.setAnnotations(own.map(({ line, message }) => ({ row: line - 1, text: message, type: "error" })));
    session.errorMarkers?.forEach((marker) => session.removeMarker(marker));
    session.errorMarkers = own.map(({ line }) => session.addMarker(new ace.Range(line - 1, 0, line - 1, 1), "error-line", "fullLine"));
  }
  $("errors").replaceChildren(...errors.map(({ file, line, message }) => {
    const place = line > 0 ? `${file}:${line}` : file;
    const link = sessions.has(file) ? element("button", { onclick: () => edit(file, line) }, place) : place;
    return element("li", {}, ...(file ? [link, ": "] : []), message);
  }));
  const first = errors.find(({ file, line }) => sessions.has(file) && line > 0);
  show(first?.file ?? shown);
  if (first) {
    // The list has just taken some of the editor's height.
    editor.resize(true);
    editor.scrollToLine(first.line - 1, true, false);
  }
}

function newSession(path, text) {
  const session = ace.createEditSession(text);
  session.setOptions({ useWorker: false, tabSize: 2, mode: modeOf(path) });
  session.on("change", () => onEdit?.());
  return session;
}

const firstPath = () => [...sessions.keys()].find((path) => path.endsWith(".java")) ?? [...sessions.keys()][0];

function show(path) {
  shown = path;
  editor.setSession(sessions.get(path) ?? ace.createEditSession("This project has no text files."));
  editor.setReadOnly(!onEdit || !path);
  for (const id of ["add-file", "rename-file", "remove-file"]) $(id).disabled = !onEdit || (!path && id !== "add-file");
  showFileButtons();
}

function edit(path, line) {
  show(path);
  if (line > 0) editor.gotoLine(line);
  editor.focus();
}

function showFileButtons() {
  $("files").replaceChildren(...[...sessions].map(([path, session]) => element("button", {
    ariaPressed: path === shown,
    className: session.getAnnotations().length > 0 ? "has-errors" : "",
    onclick: () => edit(path),
  }, path)));
}

/** Asks for a path that no file has yet. */
function askForPath(question, suggestion) {
  const path = prompt(question, suggestion)?.trim();
  if (!path || path === suggestion) return undefined;
  return sessions.has(path) ? askForPath(`There is a file ${path} already. ${question}`, suggestion) : path;
}

function addFile(path, text) {
  sessions.set(path, newSession(path, text));
  edit(path);
  onEdit();
}

$("add-file").onclick = () => {
  const path = askForPath("The new file's name, such as Board.java or simsa-page/index.html:", "");
  if (path) addFile(path, "");
};

$("rename-file").onclick = () => {
  const path = askForPath("The file's new name:", shown);
  if (!path) return;
  const text = sessions.get(shown).getValue();
  sessions.delete(shown);
  addFile(path, text);
};

$("remove-file").onclick = () => {
  if (!confirm(`Remove ${shown}?`)) return;
  sessions.delete(shown);
  show(firstPath());
  onEdit();
};
