import { $, Session, appendLine, element, explain, onServer, showStatus, watchModules } from "./page.mjs";

const LONGEST_SHOWN = 4000;
const ARROWS = { out: ["→", "sent"], in: ["←", "received"], note: ["·", "note"] };
const CLOCK = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit", minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3,
});

const guest = `guest-${Math.random().toString(36).slice(2, 7)}`;
let modules = [];
let session;
let sentAt;
let lastPayload = "";

function showFrame(kind, text) {
  const now = performance.now();
  if (kind === "out") sentAt = now;
  const waited = now - sentAt;
  const delay = kind !== "in" ? "" : waited < 1000 ? `+${waited.toFixed(1)} ms` : `+${(waited / 1000).toFixed(1)} s`;
  const [, opening = "", whole = text, closing = ""] = /^(<_MSG>)(.*)(<\/_MSG>)$/s.exec(text) ?? [];
  const cut = whole.length - LONGEST_SHOWN;
  const shown = cut > 0 ? `${whole.slice(0, LONGEST_SHOWN)}… (${cut} more characters)` : whole;
  const envelope = (tag) => element("span", { className: "envelope" }, tag);
  appendLine($("frames"), element("li", { className: kind },
    element("time", {}, CLOCK.format()),
    element("span", { role: "img", ariaLabel: ARROWS[kind][1] }, ARROWS[kind][0]),
    element("span", { className: text.startsWith("<ERROR>") ? "text problem" : "text" },
      envelope(opening), shown, envelope(closing)),
    element("span", { className: "delay", title: "Since the last frame was sent" }, delay)));
}

/** Opens the raw view on the module of this name, or without a name closes it. */
async function tryModule(module) {
  session?.close();
  const opening = module && new Session({
    name: guest,
    module,
    trace: showFrame,
    onOpen: () => ($("send").disabled = false),
    onAway: () => showFrame("note", "The link broke."),
    onBack: () => showFrame("note", "The session was resumed."),
    onClose() {
      $("send").disabled = true;
      showFrame("note", "The connection closed.");
    },
  });
  session = opening;
  $("raw-title").textContent = module ? `Raw view: ${module}` : "Raw view";
  $("leave").disabled = $("payload").disabled = !module;
  $("send").disabled = true;
  showModules(modules);
  if (!opening) return;
  $("frames").replaceChildren();
  $("payload").focus();
  await opening.open().catch((problem) => {
    showFrame("note", explain(problem));
    if (session === opening) tryModule();
  });
}

/** A chat module without a page of its own borrows another's. */
function pageOf(module) {
  const isChat = (each) => each.type.toUpperCase() === "CHAT";
  const lender = isChat(module) && modules.find((each) => isChat(each) && each.page);
  return module.page ?? (lender && `${lender.page}?module=${encodeURIComponent(module.name)}`);
}

function moduleRow(module) {
  const { name, mid, type, clients, hosted } = module;
  const facts = [`MID ${mid}`, type, `${clients} ${clients === 1 ? "client" : "clients"}`, ...(hosted ? [] : ["alien"])];
  const page = pageOf(module);
  const href = page && onServer("/").pathname + page.slice(1);
  return element("li", { className: "row" },
    element("div", { className: "grow" },
      element("strong", {}, name), element("span", { className: "muted" }, facts.map((fact) => fact.replaceAll(" ", "\u00a0")).join(" · "))),
    href ? element("a", { id: `open-${mid}`, className: "button primary", href, ariaLabel: `Open ${name}` }, "Open") : "",
    module.typed || !hosted ? element("a", {
      className: "button", href: `clients.html?module=${encodeURIComponent(name)}`, ariaLabel: `Clients of ${name}`,
    }, "Clients") : "",
    element("button", {
      id: `try-${mid}`,
      ariaLabel: `Try ${name}`,
      ariaPressed: String(session?.options.module === name),
      onclick: () => tryModule(name),
    }, "Try"));
}

function showModules(running) {
  modules = running;
  if (!session) showStatus(...(running ? ["online", "Server is up"] : ["waiting", "Reconnecting…"]));
  const focused = document.activeElement.id;
  $("modules").dataset.empty = running ? "None is running." : "The server does not answer.";
  $("modules").replaceChildren(...(running ?? []).map(moduleRow));
  if (/^(open|try)-/.test(focused)) $(focused)?.focus({ preventScroll: true });
}

$("compose").onsubmit = (event) => {
  event.preventDefault();
  if (session?.send($("payload").value)) {
    lastPayload = $("payload").value;
    $("payload").value = "";
  }
};
$("payload").onkeydown = (event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    $("compose").requestSubmit();
  } else if (event.key === "ArrowUp" && $("payload").value === "") {
    $("payload").value = lastPayload;
  }
};
$("clear").onclick = () => $("frames").replaceChildren();
$("leave").onclick = () => tryModule();
watchModules(showModules);
