import { concat, latin1Bytes, latin1Text } from "../../core/bytes.js";
import { InvalidFormat, untilNul } from "../source.js";

export const BLOCK_SIZE = 512;
const [CHECKSUM_AT, CHECKSUM_END] = [148, 156];

export interface TarHeader {
  readonly path: Uint8Array;
  readonly size: number;
  readonly typeflag: string;
  readonly linkname: Uint8Array;
}

/** Octal digits; or, in GNU's format, base 256 after a first byte of 0x80. NaN for anything else. */
export function numberAt(block: Uint8Array, offset: number, length: number): number {
  const field = block.subarray(offset, offset + length);
  if (field[0] === 0x80) return field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0);
  const text = latin1Text(untilNul(field)).trim();
  return /^[0-7]*$/.test(text) ? Number.parseInt(`0${text}`, 8) : Number.NaN;
}

/** Whether a block has a valid header checksum. A sum of signed bytes counts too, as some old programs wrote that. */
export function isHeader(block: Uint8Array): boolean {
  if (block.length < BLOCK_SIZE) return false;
  let [unsigned, signed] = [0, 0];
  for (let index = 0; index < BLOCK_SIZE; index++) {
    const byte = index >= CHECKSUM_AT && index < CHECKSUM_END ? 0x20 : (block[index] as number);
    unsigned += byte;
    signed += (byte << 24) >> 24;
  }
  const stored = numberAt(block, CHECKSUM_AT, CHECKSUM_END - CHECKSUM_AT);
  return stored === unsigned || (stored === signed && stored > 0);
}

export function readHeader(block: Uint8Array, at: number): TarHeader {
  if (!isHeader(block)) throw new InvalidFormat("the checksum of a tar header is wrong", at);
  const text = (offset: number, length: number): Uint8Array =>
    untilNul(block.subarray(offset, offset + length));
  // GNU's format has other fields in the place of the prefix.
  const prefix = latin1Text(block.subarray(257, 263)) === "ustar\0" ? text(345, 155) : new Uint8Array();
  return {
    path: prefix.length > 0 ? concat([prefix, latin1Bytes("/"), text(0, 100)]) : text(0, 100),
    size: checkedSize(numberAt(block, 124, 12), at),
    typeflag: String.fromCharCode(block[156] || 0x30),
    linkname: text(157, 100),
  };
}

export function checkedSize(size: number | string | undefined, at: number): number {
  const number = typeof size === "string" && /^\d+$/.test(size) ? Number(size) : size;
  if (typeof number === "number" && Number.isSafeInteger(number)) return number;
  throw new InvalidFormat("a size in a tar header is no number", at);
}

/**
 * Parses the records of a pax header, each "LENGTH KEY=VALUE\n". Values are returned as Latin-1, one character a byte.
 */
export function paxRecords(bytes: Uint8Array, at: number): [string, string][] {
  const text = latin1Text(bytes);
  const records: [string, string][] = [];
  for (let start = 0; start < text.length && text[start] !== "\0"; ) {
    const end = start + Number(/^\d+/.exec(text.slice(start, start + 10)));
    const [, key, value] = /^\d+ ([^=]+)=(.*)\n$/s.exec(text.slice(start, end)) ?? [];
    if (key === undefined || value === undefined || end > text.length)
      throw new InvalidFormat("a pax header is malformed", at);
    records.push([key, value]);
    start = end;
  }
  return records;
}
