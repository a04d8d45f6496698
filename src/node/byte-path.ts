import { isUtf8 } from "node:buffer";

/**
 * A path with one character for each byte, as Latin-1 decodes it. A file's name need not be UTF-8, and such strings
 * sort by bytes and are joined much faster than buffers.
 */
export type BytePath = string;

const beyondAscii = /[^\0-\x7f]/;

/** In a path that is text, a byte that is not UTF-8 is a lone surrogate: U+DC00 plus its value, as in PEP 383. */
const ESCAPE_BASE = 0xdc00;
const escapedByte = /([\udc80-\udcff])/u;

export function bytePath(text: string): BytePath {
  if (!beyondAscii.test(text)) return text;
  return text
    .split(escapedByte)
    .map((part, index) =>
      index % 2 === 1
        ? String.fromCharCode(part.charCodeAt(0) - ESCAPE_BASE)
        : Buffer.from(part).toString("latin1"),
    )
    .join("");
}

/** Converts a byte path to the form that Node's file system functions take. */
export function systemPath(path: BytePath): string | Buffer {
  return beyondAscii.test(path) ? Buffer.from(path, "latin1") : path;
}

/**
 * Converts a text path to the form that Node's file system functions take. Given the text itself, Node would replace
 * its escaped bytes, and so open another file.
 */
export function diskPath(text: string): string | Buffer {
  return escapedByte.test(text) ? systemPath(bytePath(text)) : text;
}

/** Converts a byte path to text for people and for JSON. A byte that is not UTF-8 becomes U+FFFD. */
export function pathText(path: BytePath): string {
  return systemPath(path).toString();
}

/** Converts a byte path to text without loss: `bytePath` and `diskPath` get every byte back from it. */
export function exactPathText(path: BytePath): string {
  if (!beyondAscii.test(path)) return path;
  return path.replace(
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g,
    (sequence) => {
      const bytes = Buffer.from(sequence, "latin1");
      return isUtf8(bytes)
        ? bytes.toString()
        : String.fromCharCode(...Array.from(bytes, (byte) => ESCAPE_BASE + byte));
    },
  );
}

/** Replaces the escaped bytes in a text path by U+FFFD, for text that is to be stored or compared and not opened. */
export function withoutEscapedBytes(text: string): string {
  return diskPath(text).toString();
}
