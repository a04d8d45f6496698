import { allocate, utf8Bytes } from "./bytes.js";
import { host } from "./host.js";
import { printableJson } from "./printable.js";

const [NEWLINE, SPACE, QUOTE, COMMA, COLON, BACKSLASH, TILDE] = [0x0a, 0x20, 0x22, 0x2c, 0x3a, 0x5c, 0x7e];
const SIZE = 1 << 16;

/**
 * Gives `flush` the bytes of `printableJson` and a newline, in pieces that are valid only during the call.
 * For a large tag, this is much quicker than making one string and encoding it.
 */
export function writeJson(root: unknown, flush: (bytes: Uint8Array) => void): void {
  const buffer = allocate(SIZE);
  let end = 0;

  function makeRoom(size: number): void {
    if (end + size <= SIZE) return;
    flush(buffer.subarray(0, end));
    end = 0;
  }

  function raw(text: string): void {
    makeRoom(Math.min(text.length * 3, SIZE));
    if (text.length * 3 > SIZE) flush(utf8Bytes(text));
    else end += host.bytes.writeUtf8(text, buffer, end);
  }

  /** Short ASCII text with nothing to escape is copied as it is. */
  function string(text: string): void {
    const length = Math.min(text.length, 200);
    makeRoom(length + 2);
    let copied = 0;
    for (; copied < length; copied++) {
      const code = text.charCodeAt(copied);
      if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH) break;
      buffer[end + 1 + copied] = code;
    }
    if (text.length > SIZE) longString(text);
    else if (copied < text.length) raw(printableJson(text));
    else {
      buffer[end] = buffer[end + length + 1] = QUOTE;
      end += length + 2;
    }
  }

  /** In pieces, since escaping makes several copies. No piece ends inside a surrogate pair. */
  function longString(text: string): void {
    byte(QUOTE);
    for (let start = 0, stop = 0; start < text.length; start = stop) {
      stop = start + SIZE + Number((text.codePointAt(start + SIZE - 1) ?? 0) > 0xffff);
      raw(printableJson(text.slice(start, stop)).slice(1, -1));
    }
    byte(QUOTE);
  }

  function byte(code: number): void {
    makeRoom(1);
    buffer[end++] = code;
  }

  function line(depth: number): void {
    makeRoom(depth * 2 + 1);
    let at = end;
    buffer[at++] = NEWLINE;
    for (let left = depth * 2; left > 0; left--) buffer[at++] = SPACE;
    end = at;
  }

  function value(item: unknown, depth: number): void {
    if (typeof item === "string") string(item);
    else if (typeof item !== "object" || item === null) raw(String(item ?? null));
    else container(item, depth);
  }

  function container(item: object, depth: number): void {
    const isList = Array.isArray(item);
    let count = 0;
    byte(isList ? 0x5b : 0x7b);
    if (isList) {
      for (const element of item) {
        if (count++ > 0) byte(COMMA);
        line(depth + 1);
        value(element, depth + 1);
      }
    } else {
      for (const name in item) {
        const member = (item as Record<string, unknown>)[name];
        if (member === undefined) continue;
        if (count++ > 0) byte(COMMA);
        line(depth + 1);
        string(name);
        byte(COLON);
        byte(SPACE);
        value(member, depth + 1);
      }
    }
    if (count > 0) line(depth);
    byte(isList ? 0x5d : 0x7d);
  }

  value(root, 0);
  byte(NEWLINE);
  flush(buffer.subarray(0, end));
}
