import { field } from "../../simsa.mjs";
import { $, appendLine, element, fromMarkup, join, watchModules } from "../../page.mjs";

let rooms = [];
let room = new URLSearchParams(location.search).get("module");
let myId;

function show(className, speaker, text) {
  const label = speaker ? element("b", {}, speaker) : "";
  appendLine($("lines"), element("li", { className }, label, element("span", { dir: "auto" }, text)));
}

/** Chat modules write <id>2</id><said>name: text</said>. Anything else is shown as it came. */
function hear(payload) {
  const said = field(payload, "said");
  if (said === undefined) return show("", "", payload);
  const text = fromMarkup(said);
  if (field(payload, "id") === "0") return show("notice", "", text);
  const [, speaker, words = text] = /^(?!\* )(.{1,80}?): (.*)$/s.exec(text) ?? [];
  show("", speaker, words);
}

function showRooms() {
  const names = rooms.map((each) => each.name);
  if (names.join("\n") === [...$("room").options].map((option) => option.value).join("\n")) return;
  const chosen = $("room").value || room;
  $("room").replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
}

function showPeople() {
  const { people = [], clients = 0 } = rooms.find((each) => each.name === room) ?? {};
  $("count").textContent = `Here now: ${clients}`;
  $("people").replaceChildren(...people.map(({ id, name }) =>
    element("li", { className: "row" },
      element("bdi", { className: "grow" }, name),
      element("span", { className: "muted" }, id === myId ? "you" : `id ${id}`))));
}

watchModules((modules) => {
  rooms = (modules ?? []).filter((module) => module.type.toUpperCase() === "CHAT");
  showRooms();
  showPeople();
});

const session = await join(() => ({
  module: (room = $("room").value),
  onMessage: hear,
  onError: (reason) => show("notice", "", reason),
  onOpen(id) {
    if (myId !== undefined) show("notice", "", "Connected again.");
    myId = id;
    $("send").disabled = false;
    showPeople();
  },
  onClose() {
    $("send").disabled = true;
    show("notice", "", "The connection closed.");
  },
}));

$("title").textContent = room;
$("text").focus();
// Another chat module might pass a command on to the room as if it had been said.
if (room === "SmartChat") {
  $("text").placeholder = "Message, or /help";
  session.send("/history");
}
$("compose").onsubmit = (event) => {
  event.preventDefault();
  const text = $("text").value;
  if (text.trim() && session.send(text)) {
    show("mine", "", text);
    $("text").value = "";
    $("lines").scrollTop = $("lines").scrollHeight;
  }
};
