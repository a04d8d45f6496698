import { concat, utf8Bytes, viewOf } from "../../core/bytes.js";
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
  return concat([...pieces, bytes.subarray(copied)]);
}

function encoded(text: string, { encoding, file }: XmlFile): Uint8Array {
  const littleEndian = !encoding.endsWith("be");
  if (encoding.startsWith("utf-16")) {
    const units = new Uint8Array(text.length * 2);
    const view = viewOf(units);
    for (let index = 0; index < text.length; index++)
      view.setUint16(index * 2, text.charCodeAt(index), littleEndian);
    return units;
  }
  if (encoding.startsWith("utf-32")) {
    const codes = Array.from(text, (character) => character.codePointAt(0) as number);
    const units = new Uint8Array(codes.length * 4);
    const view = viewOf(units);
    for (const [index, code] of codes.entries()) view.setUint32(index * 4, code, littleEndian);
    return units;
  }
  if (encoding !== "utf-8" && /[^\0-\x7f]/.test(text)) throw cannotEdit(encoding, file);
  return utf8Bytes(text);
}

function cannotEdit(encoding: string, file: string): Error {
  return failure(
    "text-encoding",
    `the signature cannot be put into this ${encoding} file; save the tag as UTF-8`,
    { file },
  );
}

/** Maps an index in the decoded text to an offset in the bytes, by pairing the angle brackets of the two. */
function offsetsIn(
  { bytes, text, file, encoding }: XmlFile,
  width: number,
  lowByte: number,
): (index: number) => number {
  const view = viewOf(bytes);
  const unitAt = (offset: number): number =>
    width === 4
      ? view.getUint32(offset, !lowByte)
      : width === 2
        ? view.getUint16(offset, !lowByte)
        : view.getUint8(offset);
  const offsets = new Map<number, number>();
  const bracket = /[<>]/g;
  for (let offset = 0; offset < bytes.length; offset += width) {
    const low = bytes[offset + lowByte];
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
