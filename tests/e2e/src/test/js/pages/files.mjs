// Argument: the file's size in bytes.

import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client, field } from "../../../../../../examples/javascript/simsa.mjs";
import { Sha256 } from "../../../../../../module-bundles/files/src/main/resources/simsa-page/sha256.mjs";
import { clientPort, enter, look, shows, until, withBrowser } from "./browser.mjs";

for (let length = 0; length < 260; length++) {
  const bytes = randomBytes(length);
  const hash = new Sha256();
  hash.update(bytes.subarray(0, length % 70));
  hash.update(bytes.subarray(length % 70));
  assert.equal(hash.hex(), createHash("sha256").update(bytes).digest("hex"));
}

await withBrowser(async (open) => {
  const ann = await enter(await open("/modules/Files/"), "Ann");
  const bob = await enter(await open("/modules/Files/"), "Bob");
  await until(async () => (await ann.locator("#to option").count()) === 2);
  async function offer(file) {
    await ann.locator("#to").selectOption({ index: 1 });
    await ann.locator("#file").setInputFiles(file);
    await ann.getByRole("button", { name: "Offer" }).click();
  }

  const content = randomBytes(Number(process.argv[2]));
  const path = join(process.env.SIMSA_TEST_HOME, "holiday & friends.bin");
  writeFileSync(path, content);
  await offer(path);
  const started = Date.now();
  await bob.getByRole("button", { name: "Accept" }).click();
  await shows(ann, "#transfers li", "Delivered.");
  console.log(`${content.length} bytes in ${Date.now() - started} ms`);
  const [download] = await Promise.all([bob.waitForEvent("download"), bob.getByRole("link", { name: "Save" }).click()]);
  assert.equal(download.suggestedFilename(), "holiday & friends.bin");
  assert(readFileSync(await download.path()).equals(content), "the file arrived changed");

  await offer({ name: "<b>empty.txt", mimeType: "text/plain", buffer: Buffer.alloc(0) });
  await shows(bob, "#transfers strong", "<b>empty.txt");
  await bob.getByRole("button", { name: "Decline" }).click();
  await shows(ann, "#transfers li", "Stopped: declined.");

  // A sender whose checksum is wrong.
  const careless = await Client.join({ name: "Careless", module: "Files", address: clientPort });
  for await (const frame of careless) {
    const get = (tag) => field(frame.get("_MSG"), tag);
    if (get("name") === "Bob") careless.send(`<offer>${get("here")}</offer><name>notes.txt</name><size>2</size>`);
    if (get("offered")) {
      await shows(bob, "#transfers strong", "notes.txt");
      await look(bob, "files");
      await bob.getByRole("button", { name: "Accept" }).click();
    }
    if (get("accept")) careless.send(`<data>${get("accept")}</data><base64>aGk=</base64>`);
    if (get("ack")) careless.send(`<end>${get("ack")}</end><sha256>${"0".repeat(64)}</sha256>`);
    if (get("cancel")) break;
  }
  careless.finish();
  await shows(bob, "#transfers li", "the SHA-256 does not match");
  assert.equal(await bob.getByRole("link", { name: "Save" }).count(), 1);
});
