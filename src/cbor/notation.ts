import { watchMemory } from "../core/memory.js";
import { printable } from "../core/printable.js";
import { diagnose } from "./diagnostic.js";
import type { CborReader } from "./reader.js";
import { scan, shortestFrom } from "./scan.js";
import { Major } from "./value.js";

/** Whether a byte string with this CBOR in it is shown as `<<…>>`, by the tags around it, from the outside in. */
export type Embeds = (content: CborReader, tags: readonly number[]) => boolean;

const WIDTH = 100;

/**
 * The next item in indented diagnostic notation (RFC 8610, appendix G). It marks each encoding that is not
 * the shortest, so the text compiles to the same bytes.
 */
export function notation(reader: CborReader, embeds: Embeds): string {
  const tags: number[] = [];

  function item(cursor: CborReader, depth: number, indent: string): string {
    watchMemory();
    const { major } = cursor;
    const mark = encodingMark(cursor);
    if (major === Major.tag) {
      tags.push(cursor.tag as number);
      const text = `${cursor.integer()}${mark}(${item(cursor, depth + 1, indent)})`;
      tags.pop();
      return text;
    }
    if (major === Major.array || major === Major.map) return container(cursor, mark, depth, indent);
    if (mark === "_") return chunks(cursor, depth, indent);
    const content = major === Major.bytes ? cursor.fork().embedded() : undefined;
    if (!content || !embeds(content, tags) || scan(content, depth + 1).fatal) {
      return printable(diagnose(cursor)) + mark;
    }
    cursor.skip();
    return `<<${item(content, depth + 1, indent)}>>${mark}`;
  }

  function container(cursor: CborReader, mark: string, depth: number, indent: string): string {
    const isMap = cursor.major === Major.map;
    const [open, close] = isMap ? "{}" : "[]";
    const inner = `${indent}  `;
    const items: string[] = [];
    for (let left = cursor.enter(); cursor.more(left); left--) {
      const first = item(cursor, depth + 1, inner);
      items.push(isMap ? `${first}: ${item(cursor, depth + 1, inner)}` : first);
    }
    const short = items.reduce((length, text) => length + text.length + 2, inner.length) <= WIDTH;
    if (short && !items.some((text) => text.includes("\n"))) {
      return `${open}${mark && `${mark} `}${items.join(", ")}${close}`;
    }
    return `${open}${mark}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
  }

  function chunks(cursor: CborReader, depth: number, indent: string): string {
    const empty = cursor.major === Major.text ? '""_' : "''_";
    const parts: string[] = [];
    for (let left = cursor.enter(); cursor.more(left); left--) parts.push(item(cursor, depth, indent));
    return parts.length === 0 ? empty : `(_ ${parts.join(", ")})`;
  }

  return item(reader, 0, "");
}

function encodingMark(reader: CborReader): string {
  const info = reader.initial & 31;
  if (info === 31) return "_";
  if (reader.atFloat) {
    const value = reader.fork().float();
    const needsDouble = !Number.isNaN(value) && Math.fround(value) !== value;
    return info === 25 || needsDouble ? "" : `_${info - 24}`;
  }
  if (info < 24 || reader.major === Major.simple) return "";
  return reader.fork().enter() < (shortestFrom[info - 24] as number) ? `_${info - 24}` : "";
}
