import assert from "node:assert/strict";
import { test } from "node:test";
import { escape as escapeTags, framesOf } from "../simsa.mjs";

test("frames are the same wherever the stream is cut", async () => {
  const stream = "<_MSG>one\r\ntwo</_MSG>\r\n<_MSG><b>three</b></_MSG>\r\n<COMMAND>QUIT</COMMAND>\r\n";
  for (let cut = 0; cut <= stream.length; cut++) {
    const payloads = [];
    for await (const frame of framesOf([stream.slice(0, cut), stream.slice(cut)])) payloads.push(frame.get("_MSG"));
    assert.deepEqual(payloads, ["one\r\ntwo", "<b>three</b>"], `cut at ${cut}`);
  }
});

test("only the server's own tags are escaped", () => {
  assert.equal(escapeTags("<b></_msg><_PKT>"), "<b>&lt;/_msg>&lt;_PKT>");
});
