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
  return workloadOf(join(parent, `digests-${count}`), triples, triples.toReversed());
}

/**
 * @param {string} stem of the files
 * @param {unknown[]} expected reference triples
 * @param {unknown[]} actual evidence triples
 * @returns {import("./workloads.js").Workload}
 */
function workloadOf(stem, expected, actual) {
  const comid = Buffer.from(encoder.encode(map({ 1: map({ 0: "benchmark" }), 4: map({ 0: expected }) })));
  const [corim, evidence] = [`${stem}-reference.cbor`, `${stem}-evidence.cbor`];
  writeFileSync(corim, encoder.encode(new Tag(map({ 0: "benchmark", 1: [new Tag(comid, 506)] }), 501)));
  writeFileSync(evidence, encoder.encode(new Tag(map({ 0: map({ 0: actual }) }), 571)));
  return { ours: [process.execPath, command, "appraise", evidence, "--corim", corim], answer: outputOf };
}

/**
 * @param {number} index
 * @returns {Map<number, unknown>}
 */
function flagsOf(index) {
  return new Map(Array.from({ length: 11 }, (_, bit) => [bit, Boolean((index >> bit) & 1)]));
}

/**
 * @param {string} first byte, in hex
 * @param {number} index
 * @returns {Buffer}
 */
function rawOf(first, index) {
  return Buffer.from(first + index.toString(16).padStart(6, "0"), "hex");
}

/**
 * The expected and the actual values of the measurement with an index.
 * @type {((index: number) => Record<number, unknown>[])[]}
 */
const keylessValues = [
  (index) => [{ 1: new Tag(index, 552) }, { 1: index }],
  (index) => [{ 1: new Tag(index, 553) }, { 1: index + 1 }],
  (index) => [{ 3: flagsOf(index) }, { 3: flagsOf(index) }],
  (index) => [{ 15: new Tag([index, index + 2], 564) }, { 15: index + 1 }],
  (index) => [
    { 4: new Tag([rawOf("00", index), rawOf("00", 0xffffff)], 563) },
    { 4: new Tag(rawOf("a5", index), 560) },
  ],
];

/**
 * Measurements of one environment that have no key, and differ only by SVN, flags, a range or a masked value.
 * @param {string} parent folder
 * @param {number} count of measurements
 * @param {number} [size] measurements to a triple
 * @returns {import("./workloads.js").Workload}
 */
export function keylessAppraisal(parent, count, size = count) {
  const values = keylessValues.flatMap((make) =>
    Array.from({ length: count / keylessValues.length }, (_, index) => make(index)),
  );
  const [expected = [], actual = []] = [0, 1].map((side) =>
    Array.from({ length: count / size }, (_, index) => [
      map({ 0: map({ 1: "Example Ltd." }) }),
      values.slice(index * size, (index + 1) * size).map((pair) => map({ 1: map(pair[side] ?? {}) })),
    ]),
  );
  return workloadOf(join(parent, `keyless-${count}-${size}`), expected, actual.toReversed());
}
