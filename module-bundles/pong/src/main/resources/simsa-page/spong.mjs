import { field } from "../../simsa.mjs";
import { $, element, join } from "../../page.mjs";
import { HEIGHT, draw } from "./court.mjs";

const KEYS = { ArrowUp: 0, KeyW: 0, ArrowDown: HEIGHT, KeyS: HEIGHT };
const tables = new Map();
const held = new Set();
let seat = { side: "none" };
let wantsToPlay = false;
let before;
let latest;
let aim;

const isPlaying = () => seat.side === "left" || seat.side === "right";
const playerAt = (table, side) => (table ? table[side] || "Computer" : "");

function hear(payload) {
  const get = (tag) => field(payload, tag);
  const pair = (tag) => get(tag).split(",").map(Number);
  if (payload.startsWith("<tick>")) {
    before = latest;
    latest = { time: performance.now(), ball: pair("ball"), paddles: pair("paddles"), winner: get("winner") };
    const score = pair("score").join(" : ");
    if ($("score").value !== score) $("score").value = score;
    return;
  }
  if (get("error")) return ($("hint").textContent = get("error"));
  if (get("table")) tables.set(get("table"), { left: get("left"), right: get("right") });
  if (get("closed")) tables.delete(get("closed"));
  if (get("seat")) takeSeat({ side: get("seat"), table: get("at") });
  showTables();
}

function takeSeat(given) {
  seat = given;
  before = latest = undefined;
  $("score").value = "0 : 0";
  $("play").textContent = isPlaying() ? "Stop playing" : "Play";
  $("play").classList.toggle("primary", !isPlaying());
  $("hint").textContent = isPlaying()
    ? `You are on the ${seat.side}. Use ↑ ↓, W S, the mouse or a finger.`
    : seat.table ? `You are watching table ${seat.table}.` : "Press Play to open a table.";
}

function showTables() {
  for (const side of ["left", "right"]) $(side).textContent = playerAt(tables.get(seat.table), side);
  const focused = document.activeElement.id;
  $("tables").replaceChildren(...[...tables].map(([number, table]) =>
    element("li", { className: "row" },
      element("span", { className: "grow" }, `${playerAt(table, "left")} v ${playerAt(table, "right")}`),
      number === seat.table
        ? element("span", { className: "muted" }, isPlaying() ? "playing" : "watching")
        : element("button", { id: `watch-${number}`, onclick: () => watch(number) }, "Watch"))));
  if (focused.startsWith("watch-")) $(focused)?.focus();
}

function watch(number) {
  wantsToPlay = false;
  session.send(`<watch>${number}</watch>`);
}

function paint() {
  if (aim !== undefined && isPlaying()) session.send(`<move>${Math.round(aim)}</move>`);
  aim = undefined;
  const winner = latest?.winner && `${playerAt(tables.get(seat.table), latest.winner)} wins`;
  draw($("court"), before, latest, seat.side, latest ? winner : "No game yet");
  requestAnimationFrame(paint);
}

/** A held key aims at the edge; with none held, the paddle stays where it is. */
function steer() {
  if (held.size > 0) aim = KEYS[[...held].at(-1)];
  else if (isPlaying()) session.send("<move>stop</move>");
}

takeSeat(seat);
const session = await join(() => ({
  module: "Spong",
  onMessage: hear,
  onOpen: (id, opened) => opened.send(wantsToPlay ? "<play></play>" : "<watch></watch>"),
  onClose() {
    tables.clear();
    takeSeat({ side: "none" });
    showTables();
  },
}));

$("play").onclick = () => {
  if (isPlaying()) return watch("");
  wantsToPlay = true;
  session.send("<play></play>");
  $("court").focus();
};
$("court").onpointermove = $("court").onpointerdown = (event) => {
  aim = Math.max(0, Math.min(HEIGHT, (event.offsetY / $("court").clientHeight) * HEIGHT));
};
addEventListener("keydown", (event) => {
  if (!(event.code in KEYS) || !isPlaying() || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  held.add(event.code);
  steer();
});
addEventListener("keyup", (event) => held.delete(event.code) && steer());
addEventListener("blur", () => held.clear());
$("play").focus();
paint();
