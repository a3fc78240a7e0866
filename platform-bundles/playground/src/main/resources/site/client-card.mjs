// One client of a module: a form for each of its actions, its live state, and what it hears.

import { appendLine, element, explain, toMarkup } from "./page.mjs";
import { Room } from "./room.mjs";

const NAMES = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo"];
const LONGEST_SHOWN = 20_000;
const ACTIONS_EVERY_MS = 2000;
const visit = Math.random().toString(36).slice(2, 5);
let made = 0;

const shortened = (text) => (text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);

/** Lists of plain values stay on one line, so that a board fits the card. */
const pretty = (state) =>
  JSON.stringify(state, (key, value) =>
    Array.isArray(value) && value.every((each) => each !== Object(each)) ? `\0${JSON.stringify(value)}` : value, 2)
    .replace(/"\\u0000\[(?:[^"\\]|\\.)*"/g, (line) => JSON.parse(line).slice(1));

/** What was typed, as JSON if the parameter is no string and it reads as such. */
function dataOf(text, parameter) {
  if (!parameter) return undefined;
  try {
    return parameter === "String" ? text : JSON.parse(text);
  } catch {
    return text;
  }
}

/** A card that connects by itself. Its `leave()` disconnects and removes it. A plain module gets a line for text. */
export function clientCard({ module, room: wanted = "", typed = true }) {
  const name = `${NAMES[made % NAMES.length]}-${visit}${made >= NAMES.length ? made : ""}`;
  made++;
  const status = element("p", { className: "muted", role: "status" }, "Connecting…");
  const actions = element("div", { className: "actions" });
  const state = element("pre", { className: "state", tabIndex: 0, ariaLabel: `${name}'s state` });
  const heard = element("ol", { className: "heard", role: "log", tabIndex: 0, ariaLabel: `What ${name} hears` });
  const note = (text, className = "") => appendLine(heard, element("li", { className }, shortened(text)));
  let room;
  let shownActions;
  let left = false;

  function actionForm([type, parameter]) {
    const input = parameter && element("input", { ariaLabel: `Data of ${type}`, placeholder: parameter, spellcheck: false });
    const onsubmit = (event) => {
      event.preventDefault();
      room.request(type, dataOf(input.value, parameter)).then(
        (reply) => note(`${type} → ${JSON.stringify(reply) ?? "done"}`),
        (problem) => note(`${type}: ${problem.message}`, "problem"));
    };
    return element("form", { className: "row", onsubmit }, element("button", {}, type), input);
  }

  function textForm() {
    const input = element("input", { ariaLabel: "Text", placeholder: "Text", spellcheck: false });
    const onsubmit = (event) => {
      event.preventDefault();
      room.sendText(toMarkup(input.value));
      input.value = "";
    };
    return element("form", { className: "row", onsubmit }, element("button", {}, "Send"), input);
  }

  /** Again and again, since a swap may change them. */
  async function showActions() {
    const types = await room.request("?").catch(() => undefined);
    if (types && JSON.stringify(types) !== shownActions) {
      shownActions = JSON.stringify(types);
      actions.replaceChildren(...Object.entries(types).map(actionForm));
    }
    return types;
  }

  async function connect() {
    const showPlace = () => (status.textContent = room.name ? `In room ${room.name}` : "Connected");
    // Without a player no seat is held, so a card that is gone, also by a reload, blocks none.
    room = await Room.join({ name, module, room: wanted, player: "", onAway: () => (status.textContent = "Reconnecting…"), onBack: showPlace });
    if (left) return room.leave();
    showPlace();
    room.on("*", (data, type) => {
      if (type === "state") state.textContent = shortened(pretty(data));
      else note(type === "text" ? data : `${type}: ${JSON.stringify(data)}`, type === "error" ? "problem" : "");
    });
    state.hidden = !typed;
    if (!typed) actions.append(textForm());
    const timer = typed && (await showActions()) && setInterval(showActions, ACTIONS_EVERY_MS);
    status.textContent = `Disconnected (${await room.closed})`;
    clearInterval(timer);
    actions.replaceChildren();
  }

  const leave = () => {
    left = true;
    room?.leave();
    card.remove();
  };
  const card = element("section", { className: "card client-card", ariaLabel: name, leave },
    element("div", { className: "row" },
      element("div", { className: "grow" }, element("h2", {}, name), status),
      element("button", { onclick: leave, ariaLabel: `Disconnect ${name}` }, "Leave")),
    actions, state, heard);
  state.dataset.empty = "No @Shared fields have come.";
  heard.dataset.empty = "Replies and messages appear here.";
  connect().catch((problem) => Object.assign(status, { className: "problem", textContent: explain(problem) }));
  return card;
}
