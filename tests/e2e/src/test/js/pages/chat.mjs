import assert from "node:assert/strict";
import { Client, Module } from "../../../../../../examples/javascript/simsa.mjs";
import { clientPort, enter, look, modulePort, shows, withBrowser } from "./browser.mjs";

const MARKUP = `<img src=x onerror="document.title='lost'"> &amp; </said>`;

async function say(page, text) {
  await page.getByLabel("Message", { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

await withBrowser(async (open) => {
  async function visit(path, room) {
    const page = await open(path);
    await page.locator("option:checked", { hasText: room }).waitFor({ state: "attached" });
    return page;
  }
  const ann = await enter(await visit("/modules/SmartChat/", "SmartChat"), "Ann");
  const bob = await visit("/modules/SmartChat/", "SmartChat");
  await bob.getByLabel("Your name").fill("ann");
  await bob.keyboard.press("Enter");
  await shows(bob, ".problem", "That name is in use.");
  await look(bob, "chat-join");
  await enter(bob, "Bob");
  const telnet = await Client.join({ name: "Tel", module: "SmartChat", address: clientPort });
  await shows(ann, "#count", "Here now: 3");
  assert.deepEqual(await ann.locator("#people bdi").allTextContents(), ["Ann", "Bob", "Tel"]);

  await say(ann, "Hello");
  await shows(bob, "#lines li", /^AnnHello$/);
  assert.match((await telnet.next()).value.get("_MSG"), /^<id>\d+<\/id><said>Ann: Hello<\/said>$/);
  telnet.send("Greetings from a socket");
  await shows(ann, "#lines li", "Greetings from a socket");
  await say(bob, MARKUP);
  await shows(ann, "#lines span", MARKUP);
  assert.equal(await ann.locator("#lines img").count() + await bob.locator("#lines img").count(), 0);
  await look(ann, "chat");
  telnet.quit();
  await shows(ann, "#count", "Here now: 2");

  // Another chat module, which escapes nothing, and is sent nothing but what is typed.
  const lounge = await Module.register({ name: "Lounge", type: "chat", address: modulePort });
  const href = await (await open("/")).getByLabel("Open Lounge").getAttribute("href");
  const cat = await enter(await visit(href, "Lounge"), "Cat");
  await say(cat, "Anyone?");
  assert.equal((await lounge.next()).value.tag, "_JOIN");
  assert.equal((await lounge.next()).value.get("_MSG"), "Anyone?");
  lounge.send(0, "<img src=x>");
  await shows(cat, "#lines span", "<img src=x>");
  await shows(cat, "#people li", "Cat");
  lounge.finish();
  telnet.finish();
});
