import assert from "node:assert/strict";
import { look, shows, until, withBrowser } from "./browser.mjs";
import { admin, code, create, deploy, replace, signIn, step, tokensIn } from "./studio-steps.mjs";

const tokens = tokensIn(admin("class", "add", "ann", "bob", "cy"));

await withBrowser(async (open) => {
  const ann = await signIn(await open("/studio/"), "wrong");
  await shows(ann, "#join .problem", /token/);
  await signIn(ann, `ann ${tokens.ann}`);
  await create(ann, "Sprint", "Race");
  await deploy(ann, 1);

  // Two clients meet in one room, and what the code prints reaches the log.
  const [first, second] = [0, 1].map((at) => ann.locator(".client-card").nth(at));
  await step(first, 3);
  await second.locator(".state", { hasText: ": 3" }).waitFor();
  await shows(ann, "#log li", "moves by 3");

  // A mistake shows at its line, and the old version goes on.
  await replace(ann, "by > 3", "by > five");
  await ann.keyboard.press("Control+s");
  await shows(ann, "#errors", /Race.java:13: cannot find symbol/);
  await ann.locator("#editor .ace_error").waitFor();
  await step(first, 2);
  await second.locator(".state", { hasText: ": 5" }).waitFor();
  await look(ann, "studio-error");

  const teacher = await open(`/studio/${new URL(admin("class", "link").match(/http\S+/)[0]).hash}`);
  await teacher.getByLabel("Code and log of ann's Sprint").press("Enter");
  await shows(teacher, "#log li", "moves by 3");
  assert.match(await code(teacher), /by > five/);
  assert.doesNotMatch(teacher.url(), /token/);
  await teacher.getByText("← The class").click();

  await replace(ann, "five", "4");
  await replace(ann, "1, 2 or 3", "1 to 4");
  await deploy(ann, 2);
  await step(first, 4);
  await second.locator(".state", { hasText: ": 9" }).waitFor();
  await ann.evaluate(() => ace.edit("editor").gotoLine(1));
  await shows(ann, "#log li", "moves by 4");
  await look(ann, "studio", { width: 1200, height: 720 });

  // An edit and a new file outlast a reload, and markup in the log stays text.
  await replace(ann, '" moves by "', "Words.MOVES");
  ann.once("dialog", (dialog) => dialog.accept("Words.java"));
  await ann.getByRole("button", { name: "New file" }).press("Enter");
  await ann.keyboard.insertText('class Words { static final String MOVES = " <b>runs</b> "; }');
  await ann.reload();
  await shows(ann, "#project-state", "Your edits are not deployed");
  assert.match(await code(ann), /Words.MOVES/);
  await deploy(ann, 3);
  await step(first, 1);
  await shows(ann, "#log li", "<b>runs</b> 1");

  // The editor does not trap the keyboard.
  await ann.getByRole("button", { name: "Words.java" }).press("Enter");
  await ann.keyboard.press("Escape");
  await ann.keyboard.press("Tab");
  assert(await ann.evaluate(() => !document.activeElement.closest("#editor")));

  await ann.getByLabel("Version").selectOption("1");
  await ann.getByRole("button", { name: "Roll back" }).press("Enter");
  await ann.getByRole("button", { name: "Save and deploy" }).waitFor();
  assert.match(await code(ann), /by > 3/);
  await step(first, 4);
  await first.getByText("Take 1, 2 or 3 steps.").waitFor();

  // A link cannot sign a student in as another.
  await ann.evaluate((token) => (location.hash = `token=${token}`), tokens.bob);
  await until(() => !ann.url().includes("token"));
  await ann.reload();
  await shows(ann, "#status", "ann");

  // A plain module gets a line for text.
  const bob = await signIn(await open("/studio/"), tokens.bob);
  await create(bob, "Talk", "Talk");
  await deploy(bob, 1);
  await bob.locator(".client-card").nth(1).getByText("Connected").waitFor();
  await bob.getByPlaceholder("Text").first().fill("hello");
  await bob.keyboard.press("Enter");
  await bob.locator(".client-card").nth(1).getByText(/1\. .*: hello/).waitFor();

  const row = teacher.locator("#students tr", { hasText: "bob" });
  await until(async () => /live\s*2\s*\d+ MB/.test(await row.textContent()));
  await row.locator("polyline[points*=',0']").waitFor({ state: "attached" });
  await look(teacher, "teacher");
  await teacher.getByLabel("Stop bob's Talk").press("Enter");
  await shows(bob, "#project-state", "stopped");

  admin("class", "reset", "bob");
  await bob.getByLabel("Your token").waitFor();
  ann.once("dialog", (dialog) => dialog.accept());
  await ann.getByRole("button", { name: "Delete" }).press("Enter");
  await ann.getByText("A new project").waitFor();
});
