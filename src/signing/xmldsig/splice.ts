import { asBuffer } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { XmlFile } from "../../formats/xml/tree.js";

/** Replaces a stretch of a file's text. Both ends are at a "<" or a ">", or next to one. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  /** ASCII, unless the file is in Unicode. */
  readonly text: string;
}

/** The file with edits that are in order. All other bytes are copied as they are. */
export function splice(xml: XmlFile, edits: readonly Edit[]): Uint8Array {
  const { bytes, encoding } = xml;
  const width = Number(/^utf-(16|32)/.exec(encoding)?.[1] ?? 8) / 8;
  const lowByte = width > 1 && encoding.endsWith("be") ? width - 1 : 0;
  const offsetOf = offsetsIn(xml, width, lowByte);
  const pieces: Uint8Array[] = [];
  let copied = 0;
  for (const { start, end, text } of edits) {
    pieces.push(bytes.subarray(copied, offsetOf(start)), encoded(text, xml));
    copied = offsetOf(end);
  }
  return Buffer.concat([...pieces, bytes.subarray(copied)]);
}

function encoded(text: string, { encoding, file }: XmlFile): Uint8Array {
  const bigEndian = encoding.endsWith("be");
  if (encoding.startsWith("utf-16"))
    return bigEndian ? Buffer.from(text, "utf16le").swap16() : Buffer.from(text, "utf16le");
  if (encoding.startsWith("utf-32")) {
    const codes = Array.from(text, (character) => character.codePointAt(0) as number);
    const units = Buffer.alloc(codes.length * 4);
    for (const [index, code] of codes.entries()) units.writeUInt32LE(code, index * 4);
    return bigEndian ? units.swap32() : units;
  }
  if (encoding !== "utf-8" && /[^\0-\x7f]/.test(text)) throw cannotEdit(encoding, file);
  return Buffer.from(text);
}

function cannotEdit(encoding: string, file: string): Error {
  return failure(
    "text-encoding",
    `the signature cannot be put into this ${encoding} file; save the tag as UTF-8`,
    { file },
  );
}

/** Pairs the angle brackets of the text with those of the bytes. */
function offsetsIn(
  { bytes, text, file, encoding }: XmlFile,
  width: number,
  lowByte: number,
): (index: number) => number {
  const buffer = asBuffer(bytes);
  const unitAt = (offset: number): number =>
    lowByte ? buffer.readUIntBE(offset, width) : buffer.readUIntLE(offset, width);
  const offsets = new Map<number, number>();
  const bracket = /[<>]/g;
  for (let offset = 0; offset < buffer.length; offset += width) {
    const low = buffer[offset + lowByte];
    if ((low !== 0x3c && low !== 0x3e) || unitAt(offset) !== low) continue;
    const index = bracket.exec(text)?.index;
    if (index === undefined) throw cannotEdit(encoding, file);
    offsets.set(index, offset);
  }
  return (index) => {
    const step = [0, -1, 1].find((near) => offsets.has(index + near)) as number;
    return (offsets.get(index + step) as number) - step * width;
  };
}
