import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { applyPatch } from "../room.mjs";

/** Each is a state, a patch, and the result or "refused". */
const CASES = JSON.parse(readFileSync(new URL("../../../tests/data/patch-cases.json", import.meta.url), "utf8"));

test("each case gives its result, or is refused and changes nothing", () => {
  for (const [before, patch, expected] of CASES) {
    const [state, text] = [structuredClone(before), JSON.stringify(patch)];
    if (expected === "refused") {
      assert.throws(() => applyPatch(state, patch), /a patch/, text);
      assert.deepEqual(state, before, text);
    } else {
      assert.deepEqual(applyPatch(state, patch), expected, text);
    }
    assert.equal(JSON.stringify(patch), text);
  }
  assert.equal({}.polluted, undefined);
});

test("replacing the whole keeps the caller's object", () => {
  const state = { a: 1 };
  applyPatch(state, [{ op: "replace", path: "", value: { b: 2 } }]);
  assert.deepEqual(state, { b: 2 });
});

test("a random patch does what its operations do one by one, or nothing", () => {
  let seed = 6902;
  const pick = (choices) => {
    seed = (seed * 48271) % 2147483647;
    return choices[seed % choices.length];
  };
  const pointer = () => pick(["", "/a", "/b"]) + pick(["/0", "/1", "/-", "/a", "/b", "/__proto__"]);
  let applied = 0;
  for (let round = 0; round < 3000; round++) {
    const before = { a: [1, [2]], b: { a: 3, b: [] } };
    const [state, patch] = [structuredClone(before), []];
    let stepwise = structuredClone(before);
    try {
      while (patch.length < 4) {
        const op = pick(["add", "add", "remove", "replace", "move", "copy"]);
        patch.push({ op, path: pointer(), from: pointer(), value: pick([1, [], { a: [] }]) });
        stepwise = applyPatch(stepwise, patch.slice(-1));
      }
    } catch {
      assert.throws(() => applyPatch(state, patch), /in a patch/);
      assert.deepEqual(state, before, JSON.stringify(patch));
      continue;
    }
    assert.deepEqual(applyPatch(state, patch), stepwise, JSON.stringify(patch));
    applied++;
  }
  assert(applied > 10);
});
