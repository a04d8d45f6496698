import { contentId } from "../../core/content-id.js";
import { printableJson } from "../../core/printable.js";
import type { Json } from "../../schema/schema.js";
import { formatUuid } from "../common/uuid.js";

// An SBOM is five times the size of its tag, so its text is never held as one string.

const BATCH = 256;

export function printSbom(document: Json): Uint8Array {
  return Buffer.concat([
    ...Array.from(pieces(document, "\n"), (text) => Buffer.from(text)),
    Buffer.from("\n"),
  ]);
}

/** A name that is unique to a document, and the same each time that it is made. */
export function urnOf(content: Json): string {
  const ids = Array.from(pieces(content, "\n"), (text) => contentId(Buffer.from(text)));
  return `urn:uuid:${formatUuid(contentId(Buffer.concat(ids)))}`;
}

/** Together, what `printableJson` gives. */
function* pieces(value: Json, newline: string): Generator<string> {
  const inner = `${newline}  `;
  if (!hasLongList(value)) yield printableJson(value).replaceAll("\n", newline);
  else if (!Array.isArray(value)) {
    for (const [index, [key, item]] of Object.entries(value as Record<string, Json>).entries()) {
      yield `${index === 0 ? "{" : ","}${inner}${printableJson(key)}: `;
      yield* pieces(item, inner);
    }
    yield `${newline}}`;
  } else {
    for (let start = 0; start < value.length; start += BATCH) {
      const batch: Json[] = value.slice(start, start + BATCH);
      const opener = start === 0 ? "[" : ",";
      if (!hasLongList(batch)) yield opener + printableJson(batch).slice(1, -2).replaceAll("\n", newline);
      else {
        for (const [index, item] of batch.entries()) {
          yield (index === 0 ? opener : ",") + inner;
          yield* pieces(item, inner);
        }
      }
    }
    yield `${newline}]`;
  }
}

function hasLongList(value: Json): boolean {
  if (Array.isArray(value)) return value.length > BATCH || value.some(hasLongList);
  return typeof value === "object" && value !== null && Object.values(value).some(hasLongList);
}
