import { type Integer, Major } from "../../cbor/value.js";
import { asBuffer, fromBase64, fromHex, toBase64, toHex } from "../../core/bytes.js";
import {
  coseHash,
  type HashAlgorithm,
  hashAlgorithm,
  hashAlgorithms,
  type MeasuringAlgorithm,
  measuringAlgorithm,
  measuringAlgorithms,
} from "../../core/digests.js";
import { suggestion } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import type { Feature } from "../../schema/dialect.js";
import { setting } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { settings } from "../../schema/mapping.js";
import { checked } from "../../schema/rules.js";
import { int, text } from "../../schema/scalars.js";
import type { Json, Schema } from "../../schema/schema.js";
import { either, scalar, titled } from "../../schema/shape.js";
import { integerOf, isMapping, textOf } from "../../schema/syntax/node.js";
import { type DigestRequest, filePath, fingerprintOptions } from "./artifacts.js";

export interface Digest {
  algorithm: Integer | string;
  value: Uint8Array;
}

export const textAlgorithm: Feature = { name: "digest algorithm as text" };

const shape = "a digest: [algorithm, bytes]";
const spellings = '"sha-256;<base64>", "sha256:<hex>", [1, "<base64>"] or {file: …}';

const measured = titled(
  "measured file",
  "A file that is hashed when the tag is made.",
  settings({
    file: setting(filePath),
    ...fingerprintOptions,
  }),
);

export function digestOf(name: MeasuringAlgorithm, value?: Uint8Array): Digest {
  const { id, size } = hashAlgorithm(name) as HashAlgorithm;
  return { algorithm: id, value: value ?? new Uint8Array(size) };
}

/** `named` is the algorithm of `[algorithm, {file: …}]`, which is written as it is given. */
function parseMeasured(node: unknown, context: Context, named?: Integer | string): Digest {
  const { faults } = context;
  const {
    file,
    alg,
    "fpt-version": version = 1,
    "fpt-type": type = "ordinary",
  } = measured.parse(node, context);
  if (context.faults > faults) return digestOf("sha-256");
  const algorithm = named === undefined ? (alg ?? "sha-256") : measuringAlgorithm(named);
  if (!algorithm || (alg && alg !== algorithm)) {
    const fix = `name one of ${measuringAlgorithms.join(", ")}, once`;
    return context.reject("unknown-algorithm", `cannot measure with ${quote(String(named))}; ${fix}`);
  }
  const digest = { ...digestOf(algorithm), ...(named !== undefined && { algorithm: named }) };
  context.defer<DigestRequest>({
    kind: "digest",
    file,
    algorithm: named === undefined ? alg : algorithm,
    version,
    type,
    fill(used, value) {
      if (used === algorithm) digest.value.set(value);
      else Object.assign(digest, digestOf(used, value));
    },
  });
  return digest;
}

/**
 * Hex is valid base64 too: that of a SHA-256 would pass for a SHA-384, and 43 of its digits for a SHA-256.
 * Real base64 never consists of digits and the letters a to f of one case, but for a slip or two.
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

function parseDigest(node: unknown, context: Context): Digest {
  const spelling = textOf(node);
  if (spelling === undefined) {
    if (isMapping(node)) return parseMeasured(node, context);
    if (!Array.isArray(node) || node.length !== 2) return context.wrongType(node, spellings);
    const { faults } = context;
    const algorithm = (integerOf(node[0]) === undefined ? text : int).parse(node[0], context);
    if (isMapping(node[1]) && context.faults === faults) return parseMeasured(node[1], context, algorithm);
    const value = text.parse(node[1], context);
    return context.faults > faults ? digestOf("sha-256") : parseDigestValue(algorithm, value, context);
  }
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

function printDigest({ algorithm, value }: Digest): Json {
  const known = hashAlgorithm(algorithm);
  const named = known && typeof algorithm !== "string";
  const base64 = named ? toBase64(value) : asBuffer(value).toString("base64url");
  const spelling = known && looksLikeHex(base64) ? toHex(value) : base64;
  return named ? `${known.name};${spelling}` : [algorithm, spelling];
}

const spelled = {
  ...text,
  shape: scalar("digest text", '"sha-256;<base64>" or "sha256:<hex>".', {
    type: "string",
    pattern: "^[^;:]+[;:]",
  }),
};
const pair = {
  ...text,
  shape: scalar(
    "digest pair",
    '[1, "<base64>"], or ["sha-256", "<base64>"] to write the algorithm as text. The second item may be {file: …}.',
    {
      type: "array",
      items: [
        { anyOf: [{ type: "integer" }, { type: "string", pattern: "^[^;:]*$" }] },
        { anyOf: [{ type: "string" }, { type: "object" }] },
      ],
      minItems: 2,
      maxItems: 2,
    },
  ),
};

export const digest: Schema<Digest> = checked<Schema<Digest>>(
  {
    shape: { ...either(spelled, pair, measured), title: "digest", about: "A hash, with its algorithm." },
    read(reader, context) {
      const start = reader.position;
      const count = reader.major === Major.array ? reader.enter() : 0;
      if ((count === 2 || count === Infinity) && (reader.atInteger || reader.major === Major.text)) {
        const algorithm = reader.atInteger ? reader.integer() : reader.text();
        const value = reader.major === Major.bytes ? reader.bytes() : undefined;
        if (value && !reader.more(count - 2)) return { algorithm, value };
      }
      reader.position = start;
      return context.mismatch(reader, shape);
    },
    write: ({ algorithm, value }) => [algorithm, value],
    parse: parseDigest,
    print: printDigest,
  },
  ({ algorithm, value }, context) => {
    const known = hashAlgorithm(algorithm);
    if (typeof algorithm === "string") context.uses(textAlgorithm);
    if (known && known.size !== value.length) {
      context.error(
        "digest-length",
        `${known.name} needs ${known.size} bytes, found ${value.length}; correct the digest or its algorithm`,
      );
    } else if (value.length === 0) {
      context.error("digest-length", "the digest is empty; give its value");
    } else if (!known && algorithm !== 0) {
      // Some tools take the numbers from the wrong registry.
      const meant = hashAlgorithm(coseHash(algorithm) ?? "");
      context.warning(
        "unknown-algorithm",
        meant
          ? `${algorithm} is COSE's number for ${meant.name}, which is ${meant.id} here; verifiers may not know it`
          : `hash algorithm ${quote(String(algorithm))} is not known, so the length is unchecked`,
      );
    }
  },
);

/** A digest can be an array itself, so `[1, "…"]` is one digest and not a list of two. */
export function isOneDigest(node: unknown): boolean {
  if (!Array.isArray(node)) return true;
  return node.length === 2 && (integerOf(node[0]) !== undefined || /^[^;:]+$/.test(textOf(node[0]) ?? ""));
}

/** digests-type */
export const digests: Schema<Digest[]> = checked(list(digest, isOneDigest), (values, context) => {
  if (values.length < 2) return;
  const algorithms = new Set(values.map(({ algorithm }) => hashAlgorithm(algorithm) ?? algorithm));
  if (algorithms.size < values.length) {
    context.warning(
      "repeated-algorithm",
      "one algorithm appears twice, which the draft forbids; keep one digest for each algorithm",
    );
  }
});

/** CoSWID's hash-entry, whose algorithm is always a number. */
export const hashEntry: Schema<Digest> = checked(digest, ({ algorithm }, context) => {
  if (typeof algorithm === "string") {
    context.error("wrong-type", 'the algorithm must be a number here; write "sha-256;<base64>"');
  }
});
