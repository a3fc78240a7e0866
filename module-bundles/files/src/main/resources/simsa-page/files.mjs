import { field } from "../../simsa.mjs";
import { $, element, fromMarkup, join, toMarkup } from "../../page.mjs";
import { Receiver, Sender } from "./transfers.mjs";

const MOST_FAILED_ROWS = 20;
const people = new Map();
const rows = new Map();
/** The files whose offers the module has yet to answer, which it does in order. */
const offered = [];

const send = (payload) => session.send(payload);
const button = (label, onclick, className = "") => element("button", { onclick, className }, label);

function amount(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${["bytes", "kB", "MB", "GB"][power]}`;
}

/** One transfer in the list. `end` is its Sender or Receiver. */
class Row {
  constructor(end, name, size, who) {
    Object.assign(this, { end, name, size });
    this.state = element("p", { className: "muted" });
    this.actions = element("div", { className: "row" });
    this.bar = element("progress", { max: size || 1, value: 0, ariaLabel: name });
    const title = element("div", { className: "grow" },
      element("strong", {}, name), element("span", { className: "muted" }, `${amount(size)} ${who}`));
    this.item = element("li", {}, element("div", { className: "row wrap" }, title, this.actions), this.bar, this.state);
    $("transfers").prepend(this.item);
    rows.set(end.number, this);
  }

  show(text, ...actions) {
    this.state.textContent = text;
    this.actions.replaceChildren(...actions);
  }

  showCancellable(text) {
    this.show(text, button("Cancel", () => this.cancel("cancelled")));
  }

  progress() {
    this.bar.value = this.end.passed;
    this.state.textContent = `${amount(this.end.passed)} of ${amount(this.size)}`;
  }

  succeed(text, ...actions) {
    this.bar.value = this.bar.max;
    this.#close(text, ...actions);
  }

  cancel(reason) {
    send(`<cancel>${this.end.number}</cancel><reason>${reason}</reason>`);
    this.fail(reason);
  }

  fail(reason) {
    this.state.classList.add("problem");
    this.item.classList.add("failed");
    this.#close(`Stopped: ${reason}.`);
    document.querySelectorAll(".failed")[MOST_FAILED_ROWS]?.remove();
  }

  #close(text, ...actions) {
    rows.delete(this.end.number);
    this.end.stop();
    this.state.role = "status";
    this.show(text, ...actions, button("Remove", () => {
      if (this.address) URL.revokeObjectURL(this.address);
      this.item.remove();
    }));
  }
}

function showPeople() {
  const chosen = $("to").value;
  // The choice never moves by itself to someone else, who would then be offered the file.
  $("to").replaceChildren(
    new Option(people.size ? "Choose someone" : "Nobody else is here yet", ""),
    ...[...people].map(([id, name]) => new Option(`${name} (id ${id})`, id, false, id === chosen)));
}

const NEWS = {
  here(id, get) {
    people.set(id, get("name"));
    showPeople();
  },
  gone(id) {
    people.delete(id);
    showPeople();
  },
  offered(number) {
    const { file, to } = offered.shift();
    new Row(new Sender(number, file, send), file.name, file.size, `to ${to}`).showCancellable("Waiting for an answer.");
  },
  refused(to, get) {
    $("problem").textContent = `${offered.shift().file.name} was not offered: ${get("reason")}.`;
  },
  offer(number, get) {
    const from = `from ${people.get(get("from"))}`;
    const row = new Row(new Receiver(number, send), fromMarkup(get("name")), Number(get("size")), from);
    const accept = () => send(`<accept>${number}</accept>`) && row.showCancellable("Starting.");
    row.show("Offered to you.", button("Accept", accept, "primary"), button("Decline", () => row.cancel("declined")));
  },
};

const STEPS = {
  accept: (row, get) =>
    row.end.run(Number(get("window")), Number(get("chunk"))).catch(() => row.cancel("the file could not be read")),
  data(row, get) {
    row.end.take(get("base64"));
    row.progress();
  },
  ack(row) {
    row.end.acknowledged();
    row.progress();
  },
  end(row, get) {
    const file = row.end.finish(get("sha256"));
    if (!file) return row.cancel("the SHA-256 does not match");
    send(`<done>${row.end.number}</done>`);
    row.address = URL.createObjectURL(file);
    const save = element("a", { className: "button primary", href: row.address, download: row.name }, "Save");
    row.succeed("Received. The SHA-256 matches.", save);
  },
  done: (row) => row.succeed("Delivered. The SHA-256 matches."),
  cancel: (row, get) => row.fail(fromMarkup(get("reason"))),
};

function hear(payload) {
  const [, verb, subject] = /^<(\w+)>([^<]*)/.exec(payload) ?? [];
  const get = (tag) => field(payload, tag);
  if (verb in NEWS) NEWS[verb](subject, get);
  else if (rows.has(subject)) STEPS[verb]?.(rows.get(subject), get);
}

showPeople();
const session = await join(() => ({
  module: "Files",
  onMessage: hear,
  onError(reason) {
    $("problem").textContent = reason;
    rows.forEach((row) => row.cancel("the server refused a message"));
  },
  onClose() {
    rows.forEach((row) => row.fail("the connection closed"));
    offered.length = 0;
    people.clear();
    showPeople();
  },
}));

$("to").focus();
$("offer").onsubmit = (event) => {
  event.preventDefault();
  const [file] = $("file").files;
  const to = $("to").value;
  const about = `<name>${toMarkup(file.name)}</name><type>${toMarkup(file.type)}</type><size>${file.size}</size>`;
  if (send(`<offer>${to}</offer>${about}`)) {
    offered.push({ file, to: people.get(to) });
    $("problem").textContent = $("file").value = "";
  }
};
addEventListener("beforeunload", (event) => rows.size > 0 && event.preventDefault());
