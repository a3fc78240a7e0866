import { Room } from "../../room.mjs";

const show = (id, text) => (document.getElementById(id).textContent = text);
const asked = new URLSearchParams(location.search);

const room = await Room.join({
  module: decodeURIComponent(location.pathname.split("/").at(-2)),
  name: asked.get("name") ?? `Player ${Math.random().toString(36).slice(2, 6)}`,
  room: asked.get("room") ?? "",
  onAway: () => show("problem", "Reconnecting…"),
  onBack: () => show("problem", ""),
}).catch((refusal) => new Promise(() => show("news", `Cannot join: ${refusal.message}.`)));

const cells = Array.from({ length: 9 }, (_, cell) => {
  const button = document.getElementById("board").appendChild(document.createElement("button"));
  button.onclick = () => room.request("play", cell).then(() => show("problem", ""), (no) => show("problem", no.message));
  return button;
});

room.watch(({ players, board, turn, winner }) => {
  board.forEach((mark, cell) => {
    cells[cell].textContent = mark === "." ? "" : mark;
    cells[cell].ariaLabel = `Cell ${cell}: ${mark === "." ? "free" : mark}`;
  });
  const next = players[turn % 2];
  if (winner || turn === 9) show("news", winner ? `${winner} wins` : "A draw");
  else if (players.length < 2) show("news", "Waiting for a second player");
  else show("news", next.id === room.id ? "Your turn" : `${next.name} is thinking`);
});
room.closed.then(() => show("problem", "The match is over."));
