import fc from "fast-check";
import t from "tap";
import { jsonBytes } from "../../src/core/json-bytes.js";
import { writeJson } from "../../src/core/json-writer.js";

function written(value) {
  const pieces = [];
  writeJson(value, (bytes) => pieces.push(Buffer.from(bytes)));
  return Buffer.concat(pieces).toString();
}

t.test("it writes what JSON.stringify does, across the ends of its buffer", async (t) => {
  const values = fc.tuple(fc.jsonValue(), fc.integer({ min: 1, max: 3000 }), fc.nat(30_000));
  const same = ([value, count, length]) => {
    const document = { list: Array(count).fill(value), absent: undefined, long: "é".repeat(length) };
    return written(document) === `${JSON.stringify(document, null, 2)}\n`;
  };
  t.doesNotThrow(() => fc.assert(fc.property(values, same), { seed: 1, numRuns: 100 }));
});

t.test("large integers are whole, and what could steer a terminal is escaped", async (t) => {
  t.equal(
    written([2n ** 64n, "\u001b\u009b\u202e"]),
    '[\n  18446744073709551616,\n  "\\u001b\\u009b\\u202e"\n]\n',
  );
});

t.test("long texts and large documents are the same when they are written in pieces", async (t) => {
  const texts = ["", "a"].map((start) => `${start}${"😀".repeat(70_000)}"\n\ud800`);
  t.ok(written(texts) === `${JSON.stringify(texts, null, 2)}\n`);
  const large = Array.from({ length: 34 }, (_, index) => `${index}`.padEnd(2 ** 20, "x"));
  t.ok(Buffer.from(`${JSON.stringify(large, null, 2)}\n`).equals(jsonBytes(large)));
});
