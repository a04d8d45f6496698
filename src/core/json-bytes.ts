import { allocate, concat, copyOf } from "./bytes.js";
import { writeJson } from "./json-writer.js";

/** A larger document is measured and then written again, so that it is not in memory twice. */
const MOST_COPIED = 32 * 1024 * 1024;

/** A file of JSON, which may be too large for one string. */
export function jsonBytes(document: unknown): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  writeJson(document, (bytes) => {
    size += bytes.length;
    if (size <= MOST_COPIED) parts.push(copyOf(bytes));
  });
  if (size <= MOST_COPIED) return concat(parts);
  const whole = allocate(size);
  let end = 0;
  writeJson(document, (bytes) => {
    whole.set(bytes, end);
    end += bytes.length;
  });
  return whole;
}
