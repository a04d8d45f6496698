import { writeJson } from "./json-writer.js";

/** A file of JSON, which may be too large for one string. */
export function jsonBytes(document: unknown): Uint8Array {
  const parts: Buffer[] = [];
  writeJson(document, (bytes) => parts.push(Buffer.from(bytes)));
  return Buffer.concat(parts);
}
