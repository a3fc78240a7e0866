import { element } from "../../page.mjs";
import { Room } from "../../room.mjs";

/**
 * The module's shared fields, and this player's views. A card is a rank and a suit, such as "QH".
 * @typedef {{ id: number, name: string }} Player
 * @typedef {{ players: Player[], away: Player[], cardCounts: Record<number, number>, top: string | null,
 *   winner: string | null, turnEnds: string | null, hand?: string[], playable?: string | null }} State
 */

/** @type {Record<string, string>} */
const WORDS = { S: "spades", H: "hearts", D: "diamonds", C: "clubs", A: "ace", J: "jack", Q: "queen", K: "king" };
/** @type {Record<string, string>} */
const SIGNS = { S: "♠", H: "♥", D: "♦", C: "♣", T: "10" };

/** @type {(id: string) => any} */
const $ = (id) => document.getElementById(id);
const asked = new URLSearchParams(location.search);
/** @type {Room<State>} */
let room;
let ending = "";
let shownHand = "";
/** @type {string | null | undefined} */
let shownWinner;

/** Only a change is written, since a screen reader says each one. @type {(id: string, text: string) => void} */
function show(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

/** @type {(type: string, data?: unknown) => Promise<any>} */
function ask(type, data) {
  show("problem", "");
  return room.request(type, data).catch((problem) => show("problem", problem.message));
}

/** @param {string} card */
function face([rank, suit]) {
  return {
    textContent: (SIGNS[rank] ?? rank) + SIGNS[suit],
    ariaLabel: `${WORDS[rank] ?? SIGNS[rank] ?? rank} of ${WORDS[suit]}`,
    className: "HD".includes(suit) ? "playing-card red" : "playing-card",
  };
}

/** @param {string} card */
function play(card) {
  if (!card.startsWith("8")) return ask("play", { card });
  $("suits").returnValue = "";
  $("suits").onclose = () => $("suits").returnValue && ask("play", { card, suit: $("suits").returnValue });
  $("suits").showModal();
}

/** @param {State} state */
function news({ players, winner, turnEnds }) {
  if (ending) return ending;
  if (room.away) return "Reconnecting…";
  if (turnEnds) return players[0].id === room.me?.id ? "Your turn" : `${players[0].name}'s turn`;
  if (winner) return `${winner} wins`;
  return players.length < 2 ? "Waiting for a second player" : "Ready to start";
}

/** @param {State} state */
function drawPlayers({ players, away, cardCounts, turnEnds }) {
  // The module turns its list with each move, but here everyone keeps their line.
  const lines = [...players]
    .sort((a, b) => a.id - b.id)
    .map(({ id, name }) => {
      const notes = [id === room.me?.id ? `${name} (you)` : name];
      if (id in cardCounts) notes.push(cardCounts[id] === 1 ? "1 card" : `${cardCounts[id]} cards`);
      if (away.some((gone) => gone.id === id)) notes.push("away");
      return element("li", { ariaCurrent: turnEnds !== null && id === players[0].id }, notes.join(" · "));
    });
  $("players").replaceChildren(...lines);
}

/** @type {(state: State, myTurn: boolean) => void} */
function drawHand({ hand = [], playable }, myTurn) {
  // New buttons would take the keyboard's focus away.
  const wanted = JSON.stringify([hand, playable, myTurn]);
  if (wanted === shownHand) return;
  shownHand = wanted;
  const buttons = hand.map((card) =>
    element("button", { ...face(card), disabled: !(myTurn && playable?.includes(card)), onclick: () => play(card) }),
  );
  $("hand").replaceChildren(...buttons);
  $("draw").disabled = !myTurn;
  if (!myTurn) $("suits").close("");
  else if (!document.activeElement?.matches("input")) (buttons.find((button) => !button.disabled) ?? $("draw")).focus();
}

function drawClock() {
  const ends = ending || room.away ? null : room.state?.turnEnds;
  show("clock", ends ? `${Math.max(0, Math.ceil((Date.parse(ends) - Date.now()) / 1000))} s left` : "");
}

async function drawLeaders() {
  /** @type {[string, number][]} */
  const leaders = Object.entries((await ask("leaders")) ?? {});
  const best = leaders.sort((a, b) => b[1] - a[1]).slice(0, 10);
  $("leaders").replaceChildren(...best.map(([name, wins]) => element("li", {}, `${name}: ${wins}`)));
  $("leaderboard").hidden = false;
}

function draw() {
  const { state, me } = room;
  if (!state) return;
  const canAct = me !== null && !ending && !room.away;
  show("news", news(state));
  if (state.top) Object.assign($("top"), face(state.top), { hidden: false });
  $("start").hidden = !canAct || state.turnEnds !== null || state.players.length < 2;
  $("draw").hidden = !me || state.turnEnds === null;
  drawPlayers(state);
  drawHand(state, canAct && state.turnEnds !== null && state.players[0].id === me.id);
  drawClock();
  // A watcher may ask for nothing.
  if (canAct && state.winner !== shownWinner) {
    shownWinner = state.winner;
    drawLeaders();
  }
}

async function join() {
  room = await Room.join({
    module: decodeURIComponent(location.pathname.split("/").at(-2) ?? ""),
    name: asked.get("name") ?? `Watcher ${Math.random().toString(36).slice(2, 6)}`,
    room: asked.get("room") ?? "",
    watch: asked.has("watch"),
    onAway: draw,
    onBack: draw,
  });
  const link = `${location.href.split(/[?#]/)[0]}?room=${encodeURIComponent(room.name)}`;
  $("play-link").value = link;
  $("watch-link").value = `${link}&watch`;
  for (const input of [$("play-link"), $("watch-link")]) input.onfocus = () => input.select();
  $("start").onclick = () => ask("start");
  $("draw").onclick = () => ask("draw");
  $("leave").onclick = () => room.leave().then(() => location.assign("./"));
  $("game").hidden = false;
  show("place", `${room.me ? "Room" : "Watching"} ${room.name}`);
  room.on("error", (message) => show("problem", message));
  room.watch(draw);
  room.closed.then((reason) => {
    ending = reason === "replaced" ? "You play on in another page" : "You are no longer at this table";
    draw();
  });
  setInterval(drawClock, 250);
}

/** @param {string} refusal */
function showForm(refusal) {
  for (const id of ["name", "room"]) $(id).value = asked.get(id) ?? "";
  $("join").hidden = false;
  $("name").focus();
  show("refusal", refusal);
}

if (asked.has("name") || asked.has("watch")) join().catch((problem) => showForm(`Cannot join: ${problem.message}`));
else showForm("");
