// Several clients of one typed module, side by side.

import { clientCard } from "./client-card.mjs";
import { $ } from "./page.mjs";

const module = new URLSearchParams(location.search).get("module") ?? "";
const addClient = () => $("cards").append(clientCard({ module, room: $("room").value.trim() }));

$("title").textContent = `Clients of ${module}`;
$("add").onsubmit = (event) => {
  event.preventDefault();
  addClient();
};
addClient();
addClient();
