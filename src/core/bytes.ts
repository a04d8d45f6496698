import { host } from "./host.js";

/** The content is arbitrary until it is written. */
export function allocate(size: number): Uint8Array {
  return host.bytes.allocate(size);
}

/** `slice` will not do, since a Buffer's makes no copy. */
export function copyOf(bytes: Uint8Array): Uint8Array {
  return concat([bytes]);
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  return host.bytes.concat(parts);
}

/** Negative where `a` sorts first, byte by byte. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  return host.bytes.compare(a, b);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && compareBytes(a, b) === 0;
}

export function indexOfBytes(bytes: Uint8Array, wanted: Uint8Array, from = 0): number {
  return host.bytes.indexOf(bytes, wanted, from);
}

/** For reading and writing numbers. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A big-endian number of up to six bytes. They must all be there. */
export function uintAt(bytes: Uint8Array, offset: number, width: number): number {
  let value = 0;
  for (let at = offset; at < offset + width; at++) value = value * 256 + (bytes[at] as number);
  return value;
}

export function utf8Bytes(text: string): Uint8Array {
  return host.bytes.fromText(text, "utf8");
}

/** What is not UTF-8 becomes U+FFFD. A byte-order mark is kept. */
export function utf8Text(bytes: Uint8Array): string {
  return host.bytes.toText(bytes, "utf8");
}

export function isUtf8(bytes: Uint8Array): boolean {
  return host.bytes.isUtf8(bytes);
}

/** Nothing, unless the bytes are UTF-8. A byte-order mark is kept. */
export function fromUtf8(bytes: Uint8Array): string | undefined {
  return host.bytes.strictUtf8(bytes);
}

/** For an even number of bytes. A byte-order mark and a lone surrogate are kept. */
export function utf16Text(bytes: Uint8Array, littleEndian: boolean): string {
  if (littleEndian) return host.bytes.toText(bytes, "utf16le");
  const swapped = allocate(bytes.length);
  for (let at = 0; at < bytes.length; at++) swapped[at] = bytes[at ^ 1] as number;
  return utf16Text(swapped, true);
}

export function latin1Bytes(text: string): Uint8Array {
  return host.bytes.fromText(text, "latin1");
}

/** One character for each byte. */
export function latin1Text(bytes: Uint8Array): string {
  return host.bytes.toText(bytes, "latin1");
}

/** For hex that is known to be right, such as a constant. */
export function hexBytes(hex: string): Uint8Array {
  return host.bytes.fromText(hex, "hex");
}

/** For base64 that is known to be right. */
export function base64Bytes(base64: string): Uint8Array {
  return host.bytes.fromText(base64, "base64");
}

export function toBase64(bytes: Uint8Array): string {
  return host.bytes.toText(bytes, "base64");
}

/** Without padding. */
export function toBase64Url(bytes: Uint8Array): string {
  return toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function toHex(bytes: Uint8Array): string {
  return host.bytes.toText(bytes, "hex");
}

const PIECE = 65_536;

/** For ASCII. A piece at a time, since `replace` keeps every match on the heap until it is done. */
export function withoutBlanks(text: string): string {
  if (text.length <= PIECE || !/\s/.test(text)) return text.replace(/\s+/g, "");
  const compact = allocate(text.length);
  let length = 0;
  for (let start = 0; start < text.length; start += PIECE) {
    const piece = latin1Bytes(text.slice(start, start + PIECE).replace(/\s+/g, ""));
    compact.set(piece, length);
    length += piece.length;
  }
  return latin1Text(compact.subarray(0, length));
}

const notBase64 = /[^\w+/=\s-]/;
const base64 = /^[\w+/-]*={0,2}$/;

/** Decodes either alphabet, padded or not. Nothing, if any other character is there. */
export function fromBase64(text: string): Uint8Array | undefined {
  let compact = text;
  if (!base64.test(compact)) {
    if (notBase64.test(text)) return undefined;
    compact = withoutBlanks(text);
    if (!base64.test(compact)) return undefined;
  }
  const whole = compact.endsWith("=") ? compact.length % 4 === 0 : compact.length % 4 !== 1;
  return whole ? base64Bytes(compact) : undefined;
}

export function fromHex(text: string): Uint8Array | undefined {
  return text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? hexBytes(text) : undefined;
}

/** Binary data that was saved as text. Hex comes first, because it is valid base64 too. */
export function fromHexOrBase64(text: string): Uint8Array | undefined {
  if (notBase64.test(text)) return undefined;
  const compact = withoutBlanks(text);
  return fromHex(compact) ?? fromBase64(compact);
}
