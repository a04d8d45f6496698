import { readFileSync } from "node:fs";
import { diagnose, encode } from "cbor2";
import { appraiseEvidence } from "../../src/appraise/appraise.js";
import { vectors } from "./needs.js";
import { abc, cbor, corimNotation } from "./samples.js";

export const vector = (name) => new Uint8Array(readFileSync(`${vectors}/${name}`));
export const [A, B, LONG] = [`h'${abc}'`, `h'${"bb".repeat(32)}'`, `h'${"cc".repeat(48)}'`];
export const ENV = '{0: {1: "v"}}';
export const evidenceOf = (triples, more = "") => cbor(`571({0: {${triples}}${more}})`);
export const comidOf = (triples) => `{1: {0: "x"}, 4: {${triples}}}`;
export const corimOf = (triples, more = "") => cbor(corimNotation(more, comidOf(triples)));
export const run = (evidence, corim, options = {}) =>
  appraiseEvidence(evidence, { corims: [corim].flat(), ...options });
export const measured = (measurements, environment = ENV) => `0: [[${environment}, [${measurements}]]]`;
export const compare = (expected, actual, options) =>
  run(evidenceOf(measured(actual)), corimOf(measured(expected)), options);
export const errorCodes = ({ findings }) =>
  findings.filter(({ severity }) => severity === "error").map(({ code }) => code);
export const differences = ({ environments }) =>
  environments.flatMap(({ nearest }) => nearest.flatMap((one) => one.differences));
export const notation = (value) => diagnose(encode(value));
