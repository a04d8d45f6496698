import { latin1Text } from "../../core/bytes.js";
import { slice } from "../placed.js";
import { bufferSource, HEAD_SIZE, headOf, type Source } from "../source.js";

/** Stands for any character that is not ASCII. */
const OTHER = 0xff;

/** Whether it may stand between records. Old tools end a file with Ctrl-Z, and paper tape has NULs. */
export function isBlank(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= 0x0d) || byte === 0x1a || byte === 0;
}

/** A text file with one byte for each character, and without its byte-order mark. */
export function asciiSource(source: Source, [first, second, third]: Uint8Array = headOf(source)): Source {
  const from = (offset: number): Source => slice(source, offset, source.size - offset);
  if (first === 0xef && second === 0xbb && third === 0xbf) return from(3);
  if (first === 0xff && second === 0xfe) return narrowed(from(2), 0);
  if (first === 0xfe && second === 0xff) return narrowed(from(2), 1);
  if (first && second === 0) return narrowed(source, 0);
  if (first === 0 && second) return narrowed(source, 1);
  return source;
}

/** Reads UTF-16 as one byte for each character. `low` is the index of the low byte in each pair. */
function narrowed(wide: Source, low: 0 | 1): Source {
  return {
    size: Math.ceil(wide.size / 2),
    readInto(target, offset) {
      const units = new Uint8Array(2 * target.length);
      wide.readInto(units.subarray(0, wide.size - 2 * offset), 2 * offset);
      for (let index = 0; index < target.length; index++) {
        target[index] = units[2 * index + 1 - low] ? OTHER : (units[2 * index + low] as number);
      }
    },
  };
}

/** Whether the first characters that are not blank match. `marks` are those that a record can start with. */
export function startsWithRecord(head: Uint8Array, marks: string, pattern: RegExp): boolean {
  // This runs for every file in a folder, so most files are ruled out by their first byte.
  const first = head[0] ?? OTHER;
  const mayBeByteOrderMark = first === 0xef || first >= 0xfe;
  const mayMatch = mayBeByteOrderMark || isBlank(first) || marks.includes(String.fromCharCode(first));
  return mayMatch && firstTextMatches(head, pattern);
}

function firstTextMatches(head: Uint8Array, pattern: RegExp): boolean {
  const start = head.subarray(0, HEAD_SIZE);
  const source = bufferSource(start);
  const ascii = asciiSource(source, start);
  const text = ascii === source ? start : headOf(ascii);
  const at = text.findIndex((byte) => !isBlank(byte));
  return at >= 0 && pattern.test(latin1Text(text.subarray(at, at + 12)));
}
