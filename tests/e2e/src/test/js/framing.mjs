// The example's framing gives the same frames wherever the stream is cut.

import assert from "node:assert/strict";
import { framesOf } from "../../../../../examples/javascript/simsa.mjs";

const FRAMES = [
  "<CONACK><ID>1</ID><KEY>2</KEY></CONACK>",
  "<_MSG>two\r\nlines <COMMAND>QUIT</COMMAND>\r\n</_MSG>",
  "<_PKT><FROM>1</FROM><_MSG><FROM>9</FROM></_MSG></_PKT>",
  "<_MSG></_MSG>",
];
const stream = [...FRAMES, "<COMMAND>QUIT</COMMAND>", "<_MSG>late</_MSG>"].join("\r\n");

for (let first = 0; first < stream.length; first++) {
  for (let second = first; second < stream.length; second++) {
    const texts = [];
    for await (const frame of framesOf([stream.slice(0, first), stream.slice(first, second), stream.slice(second)])) {
      texts.push(frame.text);
    }
    assert.deepEqual(texts, FRAMES);
  }
}
