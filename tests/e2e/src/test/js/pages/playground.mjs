import assert from "node:assert/strict";
import { Module } from "../../../../../../examples/javascript/simsa.mjs";
import { look, modulePort, shows, withBrowser } from "./browser.mjs";

await withBrowser(async (open) => {
  const page = await open("/");
  await shows(page, "#status", "Server is up");
  await look(page, "playground-empty");
  await page.getByLabel("Try EchoUpper").press("Enter");
  await shows(page, "#frames li", "<CONACK>");
  for (const payload of ["Hello, world", "<b>grüße</b>"]) {
    await page.keyboard.type(payload);
    await page.keyboard.press("Enter");
    await shows(page, "#frames .in", `<_MSG>${payload.toUpperCase()}</_MSG>`);
  }
  assert.equal(await page.locator("#frames b").count(), 0);
  assert.match(await page.locator("#frames .in .delay").last().textContent(), /^\+[\d.]+ m?s$/);
  assert.equal(await page.getByLabel("Open Spong").getAttribute("href"), "/modules/Spong/");
  assert.equal(await page.getByLabel("Open EchoUpper").count(), 0);
  await shows(page, "#modules li", /EchoUpper.*1\sclient/);
  await look(page, "playground");

  // The list follows a module that comes and goes, and the raw view returns to it.
  const register = () => Module.register({ name: "Q&A", type: "TEST", address: modulePort });
  const first = await register();
  await page.getByLabel("Try Q&A").click();
  assert.equal((await first.next()).value.tag, "_JOIN");
  first.quit();
  await shows(page, "#status", "Reconnecting");
  await page.getByLabel("Try Q&A").waitFor({ state: "detached" });
  const second = await register();
  second.send((await second.next()).value.get("ID"), "back again");
  await shows(page, "#frames .in", "back again");
  await shows(page, "#status", "Connected as");
  second.finish();

  // The manual's example of a page, which the Java side has deployed.
  const own = await open("/modules/Shout");
  await shows(own, "#answer", "hello!");
});
