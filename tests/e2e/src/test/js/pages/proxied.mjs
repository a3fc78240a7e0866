// The pages, WebSocket and polling through a proxy. SIMSA_SITE is where it serves them, by a name that is not localhost.

import assert from "node:assert/strict";
import { once } from "node:events";
import { io } from "socket.io-client";
import WebSocket from "ws";
import { enter, shows, site, withBrowser } from "./browser.mjs";

const { port, pathname } = new URL(site);
const prefix = pathname.replace(/\/$/, "");
const idle = once(new WebSocket(`ws://127.0.0.1:${port}${prefix}/simsa`), "ping");

await withBrowser(async (open) => {
  const page = await open("/");
  const strays = [];
  page.on("response", (response) => {
    if (response.status() >= 400 || !response.url().startsWith(`${site}/`)) strays.push(response.url());
  });
  await page.reload();
  await page.getByLabel("Open SmartChat").click();
  await page.locator("option:checked", { hasText: "SmartChat" }).waitFor({ state: "attached" });
  await enter(page, `Ann${port}${prefix.length}`);
  await page.getByLabel("Message", { exact: true }).fill("/who");
  await page.keyboard.press("Enter");
  await shows(page, "#lines li", "is here");
  for (const module of ["Spong", "Files", "Symple"]) {
    await page.goto(`${site}/modules/${module}`);
    await shows(page, "#status", "Not connected");
  }
  assert.deepEqual(strays, []);
});

for (const transport of ["polling", "websocket"]) {
  const socket = io(`http://127.0.0.1:${port}`, { path: `${prefix}/socket.io/`, transports: [transport], auth: { user: "ann", group: "red" } });
  socket.send({ type: "command", id: "1", to: "EchoUpper", data: "hello" });
  const answer = await new Promise((resolve) => socket.on("message", (message) => message.id === "1" && resolve(message)));
  assert.equal(answer.data, "HELLO");
  socket.close();
}
await idle;
process.exit(0);
