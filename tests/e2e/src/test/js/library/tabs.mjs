// Whose seat a tab gets. The arguments are the browser, and the path of a student's page that runs no script.

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Room } from "../../../../../../sdk/javascript/room.mjs";
import { until } from "../wait.mjs";
import { withTab } from "./browsers.mjs";

const [browserName, studentsPage] = process.argv.slice(2);
const site = `http://127.0.0.1:${process.env.SIMSA_HTTP_PORT}`;
const DUPLICATOR = fileURLToPath(new URL("duplicator", import.meta.url));
let visits = 0;

/** Joins under a name that is new, and gives the name that the seat has. */
function join(tab, room, module = "Bench") {
  const options = { module, room, name: `${browserName} ${++visits}` };
  return tab.evaluate(async (given) => {
    const { Room } = await import(new URL("../../room.mjs", location.href));
    globalThis.rooms ??= [];
    rooms.push(await Room.join(given));
    return rooms.at(-1).me.name;
  }, options);
}

/** The tab that the action opens, once it shows a page. */
async function openedBy(browser, action) {
  const before = await browser.pages();
  await action();
  const tab = await until(async () => (await browser.pages()).find((page) => !before.includes(page)));
  const isLoaded = () => location.pathname.includes("/modules/") && document.readyState === "complete";
  await until(() => tab.evaluate(isLoaded).catch(() => false));
  return tab;
}

async function requireSeatsByTab(tab, kind, path, hasStorage) {
  const [browser, room] = [tab.browser(), `${browserName} ${kind}`];
  const address = `127.0.0.1:${process.env.SIMSA_CLIENT_PORT}`;
  const witness = await Room.join({ module: "Bench", room, name: "witness", address });
  await tab.goto(site + path);
  const storageWorks = await tab.evaluate(async () => sessionStorage.length >= 0).catch(() => false);
  assert.equal(storageWorks, hasStorage, kind);

  const names = [await join(tab, room), await join(tab, room)];
  await tab.evaluate(() => history.replaceState(null, ""));
  await tab.reload();
  // A join to another module takes no place from this one, and has another secret.
  await join(tab, "", "EchoUpper");
  assert.deepEqual([await join(tab, room), await join(tab, room)], names, `${kind}: a reload`);
  assert.equal(await tab.evaluate(() => new Set(rooms.map(({ player }) => player)).size), 3);
  assert.equal(await tab.evaluate(() => window.name === "" && history.state === null), hasStorage);

  const others = [await openedBy(browser, async () => (await browser.newPage()).goto(site + path))];
  if (kind !== "sandboxed") others.push(await openedBy(browser, () => tab.evaluate(() => void open(location.href))));
  await tab.evaluate(() => Object.assign(document, { title: "Duplicate me" }).title);
  let extension;
  others.push(await openedBy(browser, async () => (extension = await browser.installExtension(DUPLICATOR))));
  await browser.uninstallExtension(extension);
  for (const other of others) {
    const name = await join(other, room);
    assert(!names.includes(name), `${kind}: tab ${others.indexOf(other)} took the seat of ${name}`);
    names.push(name);
    await other.reload();
    assert.equal(await join(other, room), name, `${kind}: a reload of tab ${others.indexOf(other)}`);
    await other.close();
  }

  // A place that was left is the next join's, without its seat. Closed tabs have kept theirs.
  await tab.evaluate(() => void rooms[1].leave());
  names.push(await join(tab, room));
  assert(await tab.evaluate(() => rooms[1].player === rooms[3].player));
  await until(() => witness.state.seated.at(-1).name === names.at(-1));
  assert.deepEqual(
    witness.state.seated.map(({ name }) => name),
    ["witness", ...names.slice(1)],
  );
  await witness.leave();
}

/** A tab that crashed, or that a phone has discarded, had no pagehide. */
async function requireSeatAfterCrash(tab) {
  await tab.goto(`${site}/modules/Spong/`);
  await tab.evaluate(() => addEventListener("pagehide", (event) => event.stopImmediatePropagation()));
  const name = await join(tab, `${browserName} crash`);
  await tab.reload();
  assert.match(await tab.evaluate(() => sessionStorage.getItem("simsa.tab")), /"open":true/);
  assert.equal(await join(tab, `${browserName} crash`), name);
}

await withTab(browserName, async (tab) => {
  await requireSeatsByTab(tab, "ordinary", "/modules/Spong/", true);
  await requireSeatsByTab(await tab.browser().newPage(), "sandboxed", studentsPage, false);
  await requireSeatAfterCrash(await tab.browser().newPage());
});
await withTab(browserName, (tab) => requireSeatsByTab(tab, "blocked", "/modules/Spong/", false), { siteData: false });
