import { toHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { printableJson } from "../../core/printable.js";
import type { Digest } from "../../formats/common/digest.js";
import { printDigest } from "../../formats/common/digest-spelling.js";
import { scratchContext } from "../../schema/context.js";
import { printItem } from "../../schema/item.js";
import { bytes } from "../../schema/scalars.js";
import type { Json, Schema } from "../../schema/schema.js";

/** A template with its bytes in hex, as `inspect` and the vendors' tools show them, and not in base64. */
export function printInHex<T>(schema: Schema<T>, value: T): Json {
  const printed = printItem(schema, value);
  const spellings = new Map<string, Json>();
  collectSpellings(value, spellings);
  const inHex = respell(printed, spellings);
  // Some text may look like the base64 of some bytes beside it, so the result counts only if it means the same.
  const context = scratchContext();
  const again = schema.parse(inHex, context);
  const isSame = context.faults === 0 && printableJson(printItem(schema, again)) === printableJson(printed);
  return isSame ? inHex : printed;
}

/** Maps the JSON of each byte string and digest, as it is usually printed, to its spelling in hex. */
function collectSpellings(value: unknown, spellings: Map<string, Json>): void {
  if (typeof value !== "object" || value === null) return;
  if (value instanceof Uint8Array) spellings.set(printableJson(bytes.print(value)), `hex:${toHex(value)}`);
  else if (isDigest(value)) spellings.set(printableJson(printDigest(value)), digestInHex(value));
  else for (const item of Object.values(value)) collectSpellings(item, spellings);
}

function isDigest(value: object): value is Digest {
  return "algorithm" in value && "value" in value && value.value instanceof Uint8Array;
}

/** A digest of an unknown algorithm stays in base64, since a template's reader tells hex from base64 by the length. */
function digestInHex(digest: Digest): Json {
  const { algorithm, value } = digest;
  const known = hashAlgorithm(algorithm);
  if (!known) return printDigest(digest);
  return typeof algorithm === "string" ? [algorithm, toHex(value)] : `${known.name};${toHex(value)}`;
}

function respell(node: Json, spellings: ReadonlyMap<string, Json>): Json {
  const isLeaf = typeof node === "string" || (Array.isArray(node) && typeof node[1] === "string");
  const spelling = isLeaf ? spellings.get(printableJson(node)) : undefined;
  if (spelling !== undefined || typeof node !== "object" || node === null) return spelling ?? node;
  if (Array.isArray(node)) return node.map((item) => respell(item, spellings));
  return Object.fromEntries(Object.entries(node).map(([name, item]) => [name, respell(item, spellings)]));
}
