import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Encoder, Tag } from "cbor-x";
import { command } from "../paths.js";
import { outputOf } from "./timing.js";

const encoder = new Encoder({ useRecords: false, mapsAsObjects: false, tagUint8Array: false });

/**
 * @param {Record<number, unknown>} entries
 * @returns {Map<number, unknown>}
 */
function map(entries) {
  return new Map(Object.entries(entries).map(([key, value]) => [Number(key), value]));
}

/**
 * Concise evidence with ten numbered SHA-256 measurements to an environment, against a CoRIM that has them all.
 * The command exits with 0 only if every environment matches.
 * @param {string} parent folder
 * @param {number} count of measurements
 * @returns {import("./workloads.js").Workload}
 */
export function appraisal(parent, count) {
  const triples = Array.from({ length: count / 10 }, (_, index) => [
    map({ 0: map({ 1: "Example Ltd.", 2: `Gizmo ${index}` }) }),
    Array.from({ length: 10 }, (_, key) =>
      map({ 0: key, 1: map({ 2: [[1, createHash("sha256").update(`${index}/${key}`).digest()]] }) }),
    ),
  ]);
  const comid = Buffer.from(encoder.encode(map({ 1: map({ 0: "benchmark" }), 4: map({ 0: triples }) })));
  const [corim, evidence] = [join(parent, `reference-${count}.cbor`), join(parent, `evidence-${count}.cbor`)];
  writeFileSync(corim, encoder.encode(new Tag(map({ 0: "benchmark", 1: [new Tag(comid, 506)] }), 501)));
  writeFileSync(evidence, encoder.encode(new Tag(map({ 0: map({ 0: triples.toReversed() }) }), 571)));
  return { ours: [process.execPath, command, "appraise", evidence, "--corim", corim], answer: outputOf };
}
