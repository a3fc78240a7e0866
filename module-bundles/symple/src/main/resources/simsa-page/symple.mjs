// A Symple peer inside _MSG: it signs on, keeps a roster, and is the initiator of one form exchange at a time.
import { $, element, join } from "../../page.mjs";
import { draw, text } from "./form.mjs";

const CONTINUING = [202, 406];
const PATIENCE_MS = 35_000;

const roster = new Map();
let session, me, exchange, silence;

/** An escaped < has the same value in JSON, and cannot be taken for an envelope tag. */
const send = (message) => session.send(JSON.stringify(message).replaceAll("<", "\\u003c"));

function showNotes(...notes) {
  const classOf = (note) => ({ error: "problem", warn: "warn" })[text(note?.type)] ?? "";
  $("notes").replaceChildren(...notes.map((note) => element("li", { className: classOf(note) }, text(note?.text))));
}

function showRoster() {
  const choose = (address) => () => ($("to").value = address);
  $("peers").replaceChildren(
    ...[...roster.values()].map(({ from, data }) =>
      element("li", {}, element("button", { title: from, onclick: choose(from) }, text(data.name)), " ",
        element("span", { className: "muted" }, text(data.availability))),
    ),
  );
}

function command(more) {
  const { id, to, node } = exchange;
  send({ type: "command", id, to, node, ...more });
  $("submit").disabled = true;
  showNotes({ text: "Waiting for the responder…" });
  clearTimeout(silence);
  silence = setTimeout(() => {
    showNotes({ type: "warn", text: "The responder has not answered." });
    $("submit").disabled = false;
  }, PATIENCE_MS);
}

function ask() {
  exchange = { id: Math.random().toString(36).slice(2), to: $("to").value.trim(), node: $("node").value.trim() };
  $("sheet").hidden = true;
  command();
}

function onReply(reply) {
  clearTimeout(silence);
  const continues = CONTINUING.includes(reply.status);
  const notes = Array.isArray(reply.notes) ? reply.notes : [];
  const outcome = reply.status === 200 ? { text: text(reply.data ?? "Done.") } : { type: "error", text: `It ended with status ${text(reply.status)}.` };
  showNotes(...(notes.length > 0 || continues ? notes : [outcome]));
  // Of several peers at one address, the one that answered carries on.
  exchange.to = reply.from;
  if (reply.form instanceof Object) {
    exchange.form = reply.form;
    $("elements").replaceChildren(draw(reply.form));
    $("sheet").hidden = false;
    $("elements").querySelector("[data-first-error]")?.focus();
  }
  $("submit").disabled = false;
  $("submit").hidden = !continues;
  if (!continues) endExchange();
}

function endExchange() {
  exchange = undefined;
  $("submit").hidden = true;
  $("elements").querySelectorAll("input, select, textarea").forEach((input) => (input.disabled = true));
}

function onPresence(presence) {
  const { id, online } = presence.data;
  if (id === me.id) return void (me = presence.data);
  if (online) roster.set(id, presence);
  else roster.delete(id);
  if (presence.probe) send({ type: "presence", id: `re-${text(presence.id)}`, to: presence.from, data: me });
  showRoster();
}

/** Anything from a peer has a from, which the server's own words lack. */
function onMessage(payload) {
  const message = JSON.parse(payload);
  if (message.type === "welcome") {
    me = message.peer;
    ask();
  } else if (message.type === "error") {
    if (me) return showNotes({ type: "error", text: message.message });
    session.close();
    $("join").querySelector(".problem").textContent = message.message;
    // After join() has finished showing the other half of the page.
    setTimeout(enter);
  } else if (message.type === "presence") {
    onPresence(message);
  } else if (message.type === "command" && message.status !== undefined && exchange) {
    // The specification's responders match by node, and send no id.
    if (message.id === undefined ? message.node === exchange.node : message.id === exchange.id) onReply(message);
  }
}

function enter() {
  $("join").hidden = $("join").querySelector("button").disabled = false;
  $("joined").hidden = true;
  join((user) => ({
    module: "Symple",
    onMessage,
    onOpen(id, opened) {
      session = opened;
      me = undefined;
      send({ type: "auth", user, group: $("group").value.trim(), token: $("token").value.trim() });
    },
    onClose() {
      roster.clear();
      showRoster();
      endExchange();
    },
  }));
}

$("ask").onsubmit = (event) => {
  event.preventDefault();
  ask();
};
$("sheet").onsubmit = (event) => {
  event.preventDefault();
  if (exchange) command({ form: { ...exchange.form, action: "submit" } });
};
enter();
