import { CborReader } from "../../cbor/reader.js";
import { type CborValue, Encoded } from "../../cbor/value.js";
import { fromBase64, fromHex, latin1Text, toHex } from "../../core/bytes.js";
import { coseHash, hashAlgorithm, measuringAlgorithms } from "../../core/digests.js";
import { quote } from "../../core/printable.js";
import type { Digest } from "../../formats/common/digest.js";
import type { FindHash } from "./other-hashes.js";

export interface ExpectedDigest {
  readonly algorithm: string;
  /** Node's name for the function. A truncated algorithm keeps only the start of its output. */
  readonly hash: string;
  readonly hex: string;
}

/** Reports a warning about an irregular value and how it is read. */
export type Warn = (message: string) => void;

/**
 * SHA-1 in COSE's registry, from which some tools take their numbers. It is accepted for files, but never for a
 * signature.
 */
const COSE_SHA_1 = -14;

/** The digests in a file entry's `hash`. For one that cannot be computed, the list has the reason as text. */
export function expectedDigests(
  hash: Digest | Encoded,
  warn: Warn,
  findHash: FindHash,
): (ExpectedDigest | string)[] {
  if (!(hash instanceof Encoded)) return [computable(hash.algorithm, hash.value, warn, findHash)];
  const item = new CborReader(hash.bytes).value();
  if (typeof item === "string") {
    const [, algorithm = 0, value = item] = /^([\w-]+)[;:](.*)$/.exec(item) ?? [];
    return [computable(algorithm, value, warn, findHash)];
  }
  const entries = Array.isArray(item) && Array.isArray(item[0]) ? item : [item];
  return entries.map((entry) =>
    Array.isArray(entry) && entry.length === 2
      ? computable(entry[0] as CborValue, entry[1] as CborValue, warn, findHash)
      : "its hash is not [algorithm, bytes]",
  );
}

/** Reads a hash that an XML tag has as a further attribute of a file. */
export function expectedInHex(
  algorithm: string,
  hex: string,
  warn: Warn,
  findHash: FindHash,
): ExpectedDigest | string {
  const value = fromHex(hex);
  return value ? computable(algorithm, value, warn, findHash) : `its ${algorithm} hash is not in hex`;
}

function computable(
  id: CborValue,
  value: CborValue,
  warn: Warn,
  findHash: FindHash,
): ExpectedDigest | string {
  if (typeof id !== "string" && typeof id !== "number") return "its hash names no algorithm";
  if (typeof value !== "string" && !(value instanceof Uint8Array)) return "its hash has no digest";
  const byCose = id === COSE_SHA_1 ? "sha1" : coseHash(id);
  const found = functionOf(id === 0 ? guessedFrom(value, warn) : (byCose ?? id), findHash);
  if (!found) return `its hash algorithm ${quote(String(id))} is not known`;
  const { algorithm, hash, size } = found;
  const digest = digestIn(value, size, warn);
  if (digest?.length !== size) return `its digest is not the ${size} bytes of ${algorithm}`;
  if (size < 16 || /md[45]|sha1$/i.test(hash)) {
    warn(`${algorithm} is too weak to show a deliberate change; measure with sha-256`);
  }
  return { algorithm, hash, hex: toHex(digest) };
}

/** RFC 9393 has 0 for an algorithm that is not known. A wrong guess cannot make a changed file match. */
function guessedFrom(value: string | Uint8Array, warn: Warn): string | number {
  const size = typeof value === "string" ? value.trim().length / 2 : value.length;
  const guess = measuringAlgorithms.find((name) => hashAlgorithm(name)?.size === size);
  if (guess) warn(`a hash that names no algorithm is taken as ${guess}, by its length; name the algorithm`);
  return guess ?? 0;
}

function functionOf(
  id: string | number,
  findHash: FindHash,
): { algorithm: string; hash: string; size: number } | undefined {
  const registered = hashAlgorithm(typeof id === "string" && /^\d+$/.test(id) ? Number(id) : id);
  if (registered) {
    const { name, size } = registered;
    return { algorithm: name, hash: name.replace(/^sha-(\d+).*/, "sha$1"), size };
  }
  const found = findHash(String(id));
  return found && { algorithm: found.hash, ...found };
}

function digestIn(value: string | Uint8Array, size: number, warn: Warn): Uint8Array | undefined {
  if (typeof value !== "string" && value.length !== size * 2) return value;
  const text = typeof value === "string" ? value.trim() : latin1Text(value);
  const digest = text.length === size * 2 || typeof value !== "string" ? fromHex(text) : fromBase64(text);
  if (digest?.length === size) warn("a digest that is written as text is decoded; write it as bytes");
  return digest;
}
