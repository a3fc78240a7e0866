// During an outage a page opens no WebSocket, since Firefox would delay the one that counts for each that failed.

import assert from "node:assert/strict";
import { breakableLink } from "../breakable-link.mjs";
import { addressOf, hears, joinChat, LIBRARY, serve, withTab } from "./browsers.mjs";

async function surviveOutage(tab, site, name, during) {
  const link = await breakableLink(process.env.SIMSA_HTTP_PORT);
  await tab.goto(site);
  await joinChat(tab, { name, address: addressOf(link.port) });
  await tab.evaluate(() => {
    globalThis.tries = { fetch: 0, WebSocket: 0 };
    for (const way of Object.keys(tries)) {
      const counted =
        (call) =>
        (...given) => {
          tries[way]++;
          return call(...given);
        };
      globalThis[way] = new Proxy(globalThis[way], {
        apply: counted(Reflect.apply),
        construct: counted(Reflect.construct),
      });
    }
  });
  link.cut();
  await during();
  await tab.evaluate(() => room.sendText("/who"));
  link.mend();
  await hears(tab, `${name} is here, with id ${await tab.evaluate(() => room.id)}`);
  await tab.evaluate(() => room.leave());
}

await withTab("firefox", async (tab) => {
  await surviveOutage(tab, await serve(LIBRARY), "Cy", async () => {
    await tab.waitForFunction(() => tries.fetch + tries.WebSocket >= 6, { polling: 20 });
    assert.equal(await tab.evaluate(() => tries.WebSocket), 0);
  });

  const forbidsFetch = await serve(LIBRARY, { "Content-Security-Policy": "connect-src ws://127.0.0.1:*" });
  await surviveOutage(tab, forbidsFetch, "Bob", () => tab.waitForFunction(() => tries.WebSocket > 0, { polling: 20 }));
});
