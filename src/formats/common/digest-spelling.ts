import type { Integer } from "../../cbor/value.js";
import { base64Bytes, fromBase64, fromHex, toBase64, toBase64Url, toHex } from "../../core/bytes.js";
import { hashAlgorithm, hashAlgorithms } from "../../core/digests.js";
import { suggestion } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import { printsHex } from "../../schema/byte-spelling.js";
import type { Context } from "../../schema/context.js";
import { int, text } from "../../schema/scalars.js";
import type { Json } from "../../schema/schema.js";
import { integerOf, isMapping, textOf } from "../../schema/syntax/node.js";

import type { Digest } from "./digest-value.js";
import { isLaunch, launchMeasurement, requestLaunch } from "./launch-digest.js";
import { digestOf, parseMeasured } from "./measured-digest.js";

const spellings = '"sha-256;<base64>", "sha256:<hex>", [1, "<base64>"] or {file: …}';

/**
 * Whether a digest was meant as hex, even with a typo or two. Hex is valid base64 as well: a SHA-256 in hex would
 * decode to a SHA-384, and 43 of its digits to a SHA-256. Real base64 practically never has only digits and a to f in
 * one case.
 */
function looksLikeHex(value: string): boolean {
  if (value.length < 32 || /^(?:[\da-f]*[^\da-f]){3}|=$/i.test(value)) return false;
  const strays = Math.min(value.replace(/[\da-f]+/g, "").length, value.replace(/[\dA-F]+/g, "").length);
  return strays <= 2 && new Set(value).size > 5;
}

/** `hexExpected` is for the spelling `sha256:…`, which no tool writes with base64. */
function parseDigestValue(
  algorithm: Integer | string,
  given: string,
  context: Context,
  hexExpected = false,
): Digest {
  if (/^hex:/i.test(given)) {
    const value = fromHex(given.slice(4).trim());
    if (value) return { algorithm, value };
    return context.reject("invalid-value", "this is not hex; look for a lost or stray digit");
  }
  const size = hashAlgorithm(algorithm)?.size;
  const spelling = given.length === (size ?? 0) * 2 + 2 ? given.replace(/^0x/i, "") : given;
  const hex = spelling.length === (size ?? 0) * 2 || hexExpected ? fromHex(spelling) : undefined;
  if (hex) return { algorithm, value: hex };
  if (size && (looksLikeHex(spelling) || (hexExpected && /^[\da-f]+$/i.test(spelling)))) {
    if (/[^\da-f]/i.test(spelling)) {
      return context.reject("invalid-value", "this hex has a stray character; copy it again");
    }
    return context.reject(
      "digest-length",
      `the algorithm needs ${size} bytes, found ${spelling.length / 2} in hex; correct the digest or its algorithm`,
    );
  }
  const value = fromBase64(spelling);
  if (value) return { algorithm, value };
  if (size && /^[\w+/-]+=*$/.test(spelling)) {
    return context.reject(
      "digest-length",
      `this does not decode to the ${size} bytes of the algorithm; copy all of it again`,
    );
  }
  return context.reject("invalid-value", "the digest is neither base64 nor hex; look for a stray character");
}

export const launchDigest = launchMeasurement(parseDigest);

/** Parses a digest that corimkit is to compute: that of a file, or a launch measurement. */
function parseComputed(node: Record<string, unknown>, context: Context, named?: Integer | string): Digest {
  if (!isLaunch(node)) return parseMeasured(node, context, named);
  const { faults } = context;
  const given = launchDigest.parse(node, context);
  return context.faults > faults ? digestOf("sha-256") : requestLaunch(given, context, named);
}

/** Nearly every digest of a large template is written so, and needs none of the checks for slips. */
const usualSpelling = /^sha-256;[\w+/-]{43}=$/;

export function parseDigest(node: unknown, context: Context): Digest {
  const spelling = textOf(node);
  if (spelling === undefined) {
    if (isMapping(node)) return parseComputed(node, context);
    if (!Array.isArray(node) || node.length !== 2) return context.wrongType(node, spellings);
    const { faults } = context;
    const algorithm = (integerOf(node[0]) === undefined ? text : int).parse(node[0], context);
    if (isMapping(node[1]) && context.faults === faults) return parseComputed(node[1], context, algorithm);
    const value = text.parse(node[1], context);
    return context.faults > faults ? digestOf("sha-256") : parseDigestValue(algorithm, value, context);
  }
  if (usualSpelling.test(spelling)) return { algorithm: 1, value: base64Bytes(spelling.slice(8)) };
  const separator = spelling.search(/[;:]/);
  if (separator < 0) {
    return context.reject("invalid-value", `the digest names no algorithm; write ${spellings}`);
  }
  const name = spelling.slice(0, separator);
  const algorithm = hashAlgorithm(name);
  if (algorithm) {
    return parseDigestValue(algorithm.id, spelling.slice(separator + 1).trim(), context, !name.includes("-"));
  }
  const names = hashAlgorithms.map((known) => known.name);
  return context.reject("unknown-algorithm", `unknown algorithm ${quote(name)}; ${suggestion(name, names)}`);
}

export function printDigest({ algorithm, value }: Digest): Json {
  const known = hashAlgorithm(algorithm);
  const named = known && typeof algorithm !== "string";
  if (printsHex()) {
    // Hex is told from base64 by the algorithm's length. Where that does not help, it needs its prefix.
    const hex = `${known?.size === value.length ? "" : "hex:"}${toHex(value)}`;
    return named ? `${known.name}:${hex}` : [algorithm, hex];
  }
  const base64 = named ? toBase64(value) : toBase64Url(value);
  const spelling = known && looksLikeHex(base64) ? toHex(value) : base64;
  return named ? `${known.name};${spelling}` : [algorithm, spelling];
}
