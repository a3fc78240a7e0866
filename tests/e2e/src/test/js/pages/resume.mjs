// A page whose link falls silent says so, queues what is typed, and goes on as the same client.

import assert from "node:assert/strict";
import { Client } from "../../../../../../sdk/javascript/simsa.mjs";
import { clientPort, enter, shows, withBrowser } from "./browser.mjs";

await withBrowser(async (open) => {
  const page = await open("/modules/SmartChat/");
  await page.locator("option:checked", { hasText: "SmartChat" }).waitFor({ state: "attached" });
  await enter(page, "Ann");
  const other = await Client.join({ name: "Bob", module: "SmartChat", address: clientPort });
  async function say(text) {
    await page.getByLabel("Message", { exact: true }).fill(text);
    await page.keyboard.press("Enter");
  }
  await say("before");
  const before = (await other.next()).value.get("_MSG");
  console.log("connected");

  await shows(page, "#status", "Reconnecting");
  await say("during");
  other.send("missed");
  console.log("waiting");

  await shows(page, "#status", "Connected as Ann");
  await shows(page, "#lines li", "missed");
  assert.equal((await other.next()).value.get("_MSG"), before.replace("before", "during"));
  assert.equal(await page.locator("#lines li", { hasText: "The connection closed." }).count(), 0);
  other.quit();
});
