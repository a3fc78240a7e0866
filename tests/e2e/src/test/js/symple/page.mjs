// The form page: the shipped profile, the manual's responder, and a peer that answers as Symple's specification does.
import assert from "node:assert/strict";
import { enter, look, shows, withBrowser } from "../pages/browser.mjs";
import { Peer, until } from "./peer.mjs";

const bob = await Peer.signOn("sio4", { user: "bob", name: "<b>Bob</b>", group: "lobby" });

await withBrowser(async (open) => {
  const page = await open("/modules/Symple/");
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  await page.getByLabel("Your name").fill("a|b");
  await press("Enter");
  await shows(page, "#join .problem", "A user name must");
  await enter(page, "Ann");
  await shows(page, "#peers", "<b>Bob</b>");

  await page.getByLabel("Name", { exact: true }).fill("<b>bob</b>");
  await page.getByLabel("About you").fill("two\nlines </_MSG>");
  await page.getByLabel("Picture").fill("https://example.org/ann.png");
  await press("Preferences");
  await page.getByLabel("Availability").selectOption("Busy");
  await page.getByLabel("Games").check();
  await page.getByLabel("Accepts calls").check();
  await page.getByLabel("Extra").fill('{"level": 3}');
  await look(page, "symple-preferences");
  await press("Submit");
  await shows(page, ".field .problem", "already called <b>bob</b>");
  await look(page, "symple-rejected");
  await page.getByLabel("Name", { exact: true }).fill("Annie");
  await press("Submit");
  await shows(page, "#notes", "Saved.");
  const { id, ...saved } = (await until(() => bob.presences.find(({ data }) => data.name === "Annie"))).data;
  assert.deepEqual(saved, {
    user: "Ann", group: "lobby", online: true, name: "Annie", about: "two\nlines </_MSG>", avatar: "https://example.org/ann.png",
    availability: "busy", interests: ["games"], calls: true, extra: { level: 3 },
  });

  await press("<b>Bob</b>");
  await page.getByLabel("Node").fill("some:node:config");
  await press("Ask");
  const { from, node } = await bob.next();
  const options = { key1: "value1", key2: "value2", key3: "value3" };
  const reply = (status, action, value, field, notes) => {
    const elements = [{ type: "page", label: "page 1", elements: [{ id: "field1", type: "text", label: "field 1", options, ...field }], values: [value] }];
    bob.send({ type: "command", to: from, node, status, notes, form: { type: "form", action, elements } });
  };
  async function submit(key) {
    await page.getByLabel("field 1").selectOption(key);
    await press("Submit");
    const { form } = await bob.next();
    assert.deepEqual([form.action, form.elements[0].values, form.elements[0].elements[0].error], ["submit", [key], undefined]);
  }
  reply(202, "form", "key1");
  await submit("key2");
  reply(202, "result", "key1", { type: "page", error: "key2 is invalid" });
  await shows(page, ".field .problem", "key2 is invalid");
  assert.equal(await page.getByLabel("field 1").inputValue(), "key1");
  await submit("key3");
  reply(200, "result", "key3", {}, [{ type: "info", text: "Form saved successfully!" }]);
  await shows(page, "#notes", "Form saved successfully!");

  await page.getByLabel("Responder").fill("Topic");
  await press("Ask");
  await page.getByLabel("Today's topic").fill("Homework");
  await press("Submit");
  await shows(page, ".field .problem", "Anything but that.");
  await page.getByLabel("Today's topic").fill("Sockets");
  await press("Submit");
  await shows(page, "#notes", "Saved.");
});
process.exit(0);
