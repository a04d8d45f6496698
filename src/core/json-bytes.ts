import { concat, copyOf } from "./bytes.js";
import { writeJson } from "./json-writer.js";

/** A file of JSON, which may be too large for one string. */
export function jsonBytes(document: unknown): Uint8Array {
  const parts: Uint8Array[] = [];
  writeJson(document, (bytes) => parts.push(copyOf(bytes)));
  return concat(parts);
}
