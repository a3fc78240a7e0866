// A page that Chromium freezes, or keeps for the Back button, goes on as the same client. One that is closed leaves.

import assert from "node:assert/strict";
import { Module } from "../../../../../../sdk/javascript/simsa.mjs";
import { addressOf, hears, joinChat, LIBRARY, serve, withTab } from "./browsers.mjs";

const site = await serve(LIBRARY);
const address = `127.0.0.1:${process.env.SIMSA_MODULE_PORT}`;
const module = await Module.register({ name: "Lifecycle", type: "TEST", absences: true, address });
const moduleHears = async (tag) => assert.equal((await module.next()).value.tag, tag);
const ann = { name: "Ann", module: "Lifecycle", address: addressOf() };

await withTab("chromium", async (tab) => {
  await tab.goto(`${site}/first`);
  await joinChat(tab, ann);
  await moduleHears("_JOIN");

  await tab.goto(`${site}/second`);
  await moduleHears("AWAY");
  module.send(0, "while cached");
  await joinChat(tab, ann);
  await moduleHears("_JOIN");
  await tab.evaluate(() => room.leave());
  await moduleHears("_LEAVE");
  await tab.evaluate(() => history.back());
  await moduleHears("BACK");
  await hears(tab, "while cached");

  const devTools = await tab.createCDPSession();
  for (const text of ["while frozen", "while frozen again"]) {
    await devTools.send("Page.setWebLifecycleState", { state: "frozen" });
    await moduleHears("AWAY");
    module.send(0, text);
    await devTools.send("Page.setWebLifecycleState", { state: "active" });
    await moduleHears("BACK");
    await hears(tab, text);
  }

  await tab.reload();
  await moduleHears("_LEAVE");
});
module.quit();
