import { fromUtf8, indexOfBytes, isUtf8, latin1Text, utf8Bytes, utf8Text, utf16Text } from "./bytes.js";
import { nameBySignature, UNKNOWN_BINARY } from "./file-signatures.js";
import { failure, type Position } from "./findings.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32";

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character, which is ASCII. */
function encodingOf(bytes: Uint8Array): Encoding {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0 && b === 0) return c === 0xfe ? "utf-32" : "utf-8";
  if (a === 0 && b !== undefined && b < 0x80) return "utf-16be";
  return b === 0 && a !== undefined && a < 0x80 ? "utf-16le" : "utf-8";
}

/** Node can keep text of this size outside the heap, but never the result of `replace`. */
const LARGE = 16 * 1024 * 1024;
const [LF, CR] = [0x0a, 0x0d];

function decode(bytes: Uint8Array, encoding: Encoding): string | undefined {
  if (encoding === "utf-8") return fromUtf8(bytes);
  if (encoding === "utf-32" || bytes.length % 2 !== 0) return undefined;
  const text = utf16Text(bytes, encoding === "utf-16le");
  return text.isWellFormed() ? text : undefined;
}

/** The text with no byte-order mark, if the bytes are UTF-8 or UTF-16. */
export function asTextWithAnyLineEnds(bytes: Uint8Array): string | undefined {
  const text = decode(bytes, encodingOf(bytes));
  return text?.slice(/^\ufeff*/.exec(text)?.[0].length);
}

/** The text with no byte-order mark and LF line ends, if the bytes are UTF-8 or UTF-16. */
export function asText(bytes: Uint8Array): string | undefined {
  const text = asTextWithAnyLineEnds(bytes);
  return text && withLineFeeds(text);
}

export function withLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  if (text.length < LARGE / 16) return text.replace(/\r\n?/g, "\n");
  const bytes = utf8Bytes(text);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const octet = bytes[index] as number;
    if (octet === CR && bytes[index + 1] === LF) index++;
    bytes[length++] = octet === CR ? LF : octet;
  }
  return fromUtf8(bytes.subarray(0, length)) as string;
}

/** The first character after any blanks and comments. It is "{" or "[" where the text is JSON with comments. */
export function firstMarkOfJson(text: string): string | undefined {
  const skipped = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
  let end = 0;
  while (skipped.test(text)) end = skipped.lastIndex;
  return text[end];
}

/** The control codes that no text has: all but tab, the line ends, form feed, DOS's end of file and escape. */
const controls = [0, 1, 2, 3, 4, 5, 6, 7, 8, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 28, 29, 30, 31];

/** Whether bytes that do not decode may be text all the same. */
export function mayBeText(bytes: Uint8Array): boolean {
  if (encodingOf(bytes) !== "utf-8") return isWideText(bytes);
  return !controls.some((code) => indexOfBytes(bytes, Uint8Array.of(code)) >= 0);
}

/** Tells UTF-16 from a binary file that starts with a zero: in UTF-16, a good share of the characters is ASCII. */
function isWideText(bytes: Uint8Array): boolean {
  if ((bytes[0] ?? 0) >= 0xfe || encodingOf(bytes) === "utf-32") return true;
  const head = latin1Text(bytes.subarray(0, 128));
  const units = (bytes[0] === 0 ? head.slice(1) : head).match(/../gs) ?? [];
  return 4 * units.filter((unit) => /^[\t\n\r -~]\0$/.test(unit)).length >= units.length;
}

/** Names a file that is no text in any encoding. `text` is what it decodes to, if it does. */
export function describeBinary(bytes: Uint8Array, text: string | undefined): string | undefined {
  const named = nameBySignature(bytes);
  if (named) return named;
  if (text !== undefined)
    return encodingOf(bytes) === "utf-8" || isWideText(bytes) ? undefined : UNKNOWN_BINARY;
  // Every syntax has some of these marks, and a few random bytes may well have no control code.
  return mayBeText(bytes) && /[\n :,<{]/.test(latin1Text(bytes.subarray(0, 4096)))
    ? undefined
    : UNKNOWN_BINARY;
}

/** For finding ASCII, such as PEM, where the text around it may be in any code page. */
export function asTextOrLatin1(bytes: Uint8Array): string {
  // Large text is slow to decode, and its ASCII is the same either way.
  const raw = bytes.length > LARGE && encodingOf(bytes) === "utf-8" && bytes[0] !== 0xef;
  return (raw ? undefined : asText(bytes)) ?? latin1Text(bytes);
}

/** As `asText`, for a file that must be text. A code page is never guessed. */
export function decodeText(bytes: Uint8Array, file: string, needed = "a text file"): string {
  const text = asText(bytes);
  const binary = describeBinary(bytes, text);
  if (binary) throw failure("wrong-kind", `this is ${binary}; ${needed} is needed here`, { file });
  if (text !== undefined) return text;
  const encoding = encodingOf(bytes);
  if (encoding !== "utf-8") {
    const found = encoding === "utf-32" ? "UTF-32" : "UTF-16 that is damaged or cut short";
    throw failure("text-encoding", `this is ${found}; save it as UTF-8`, { file });
  }
  const before = textBeforeFault(bytes);
  // Western text has its accented letters one or two at a time, and other scripts have whole words of them.
  const western = !/[\x80-\xff]{3}|[\x81-\x9f][@-~\x80-\xff][\x81-\x9f]/.test(latin1Text(bytes));
  const guess = western ? "Windows-1252 or Latin-1" : "Windows-1251, Shift_JIS or GBK";
  throw failure(
    "text-encoding",
    `this is not UTF-8 or UTF-16, but perhaps a legacy code page such as ${guess}; save it as UTF-8`,
    { file, ...positionsIn(before)(before.length) },
  );
}

/** What can be read as UTF-8. It is searched in pieces, since Node would decode all of a large file on the heap. */
function textBeforeFault(bytes: Uint8Array): string {
  for (let start = 0, end = 0; ; start = end) {
    end = start + LARGE / 16;
    for (let back = 0; back < 3 && (bytes[end] ?? 0) >> 6 === 2; back++) end--;
    const piece = bytes.subarray(start, end);
    if (end < bytes.length && isUtf8(piece)) continue;
    const garbled = utf8Text(piece);
    const length = utf8Bytes(garbled.slice(0, garbled.indexOf("\ufffd"))).length;
    return fromUtf8(bytes.subarray(0, start + length)) ?? "";
  }
}

const STRIDE = 256;
const noMarks = new Uint32Array();

/** Turns indexes into lines and columns. The lines are counted once, and only as far as needed. */
export function positionsIn(text: string): (index: number) => Position {
  // For every STRIDE characters: the line ends before them, and where their first line starts.
  let marks = noMarks;
  let known = 0;
  const fromMark = (mark: number, end: number): [lines: number, start: number] => {
    let lines = marks[2 * mark] as number;
    let start = marks[2 * mark + 1] as number;
    for (let at = mark * STRIDE; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code > CR || (code !== LF && (code !== CR || text.charCodeAt(at + 1) === LF))) continue;
      lines++;
      start = at + 1;
    }
    return [lines, start];
  };
  return (index) => {
    if (marks === noMarks) marks = new Uint32Array(2 * Math.floor(text.length / STRIDE) + 2);
    const end = Math.max(0, Math.min(index, text.length));
    const mark = Math.floor(end / STRIDE);
    for (; known < mark; known++) marks.set(fromMark(known, (known + 1) * STRIDE), 2 * known + 2);
    const [lines, start] = fromMark(mark, end);
    return { line: lines + 1, column: index - start + 1 };
  };
}
