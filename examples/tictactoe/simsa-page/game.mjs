import { Room } from "../../room.mjs";

const show = (id, text) => (document.getElementById(id).textContent = text);
const asked = new URLSearchParams(location.search);

let room;
let ended;

document.getElementById("again").onclick = async () => {
  // A reload alone would lead back to the same seat.
  await room?.leave();
  location.reload();
};

room = await Room.join({
  module: decodeURIComponent(location.pathname.split("/").at(-2)),
  name: asked.get("name") ?? `Player ${Math.random().toString(36).slice(2, 6)}`,
  room: asked.get("room") ?? "",
  onAway: () => draw("Reconnecting…"),
  onBack: () => draw(""),
}).catch((refusal) => new Promise(() => show("news", `Cannot join: ${refusal.message}.`)));

const cells = Array.from({ length: 9 }, (_, cell) => {
  const button = document.getElementById("board").appendChild(document.createElement("button"));
  button.onclick = () => room.request("play", cell).then(() => show("problem", ""), (no) => show("problem", no.message));
  return button;
});

function news({ players, away, turn, winner }) {
  if (winner || turn === 9) return winner ? `${winner} wins` : "A draw";
  if (ended) return ended === "replaced" ? "The match goes on in another page" : "The match is over";
  if (room.away) return "You are offline";
  if (players.length < 2) return "Waiting for a second player";
  const next = players[turn % 2];
  if (next.id === room.me.id) return "Your turn";
  return away.some(({ id }) => id === next.id) ? `Waiting for ${next.name} to return` : `${next.name} is thinking`;
}

function draw(problem) {
  if (problem !== undefined) show("problem", problem);
  if (!room.state) return;
  const { players, away, board } = room.state;
  board.forEach((mark, cell) => {
    cells[cell].textContent = mark === "." ? "" : mark;
    cells[cell].ariaLabel = `Cell ${cell}: ${mark === "." ? "free" : mark}`;
    cells[cell].disabled = ended !== undefined;
  });
  const sides = players.map(({ id, name }, side) => {
    if (id === room.me.id) return `You are ${"XO"[side]}.`;
    return `${name} is ${"XO"[side]}${away.some((gone) => gone.id === id) ? ", and is away" : ""}.`;
  });
  show("you", sides.join(" "));
  show("news", news(room.state));
}

room.watch(() => draw());
room.closed.then((reason) => {
  ended = reason;
  draw({ quit: "", replaced: "", kicked: "The other player has left." }[reason] ?? "Your seat is gone.");
});
