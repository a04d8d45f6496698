import { addExtension, Encoder } from "cbor-x";
import { allocate, compareBytes, concat, viewOf } from "../core/bytes.js";
import { type CborMap, type CborValue, Encoded, type Integer, Major, Tagged } from "./value.js";

const encoder = new Encoder({ useRecords: false, mapsAsObjects: false, tagUint8Array: false });

// `getTag` is how cbor-x's own Tag class is written, but its types leave it out.
addExtension({
  Class: Tagged,
  getTag: (item: Tagged) => item.tag,
  encode: (item: Tagged, write: (value: CborValue) => void) => write(item.value),
} as never);

/** Deterministic CBOR (RFC 8949, section 4.2.1). */
export function encode(value: CborValue): Uint8Array {
  const parts: Uint8Array[] = [];
  append(value, parts);
  // This also copies the result out of the buffer that cbor-x reuses.
  return concat(parts);
}

/** cbor-x writes every part that it gets right, which is usually the whole; the rest is framed here. */
function append(value: CborValue, parts: Uint8Array[]): void {
  if (suitsCborX(value)) parts.push(encoder.encode(value));
  else if (value instanceof Encoded) parts.push(value.bytes);
  else if (value instanceof Tagged) {
    parts.push(head(Major.tag, value.tag));
    append(value.value, parts);
  } else if (Array.isArray(value)) {
    parts.push(head(Major.array, value.length));
    for (const item of value) append(item, parts);
  } else if (value instanceof Map) {
    parts.push(head(Major.map, value.size));
    for (const [key, item] of sortedEntries(value)) {
      parts.push(key);
      append(item, parts);
    }
  } else {
    const integer = BigInt(value as Integer);
    parts.push(integer < 0 ? head(Major.negative, -1n - integer) : head(Major.uint, integer));
  }
}

/** With cbor-x, an integer beyond 32 bits becomes a float, a bigint takes nine bytes, and maps stay unsorted. */
function suitsCborX(value: CborValue): boolean {
  if (typeof value === "number") return value >>> 0 === value || value >> 0 === value;
  if (typeof value !== "object") return typeof value !== "bigint";
  if (Array.isArray(value)) return value.every(suitsCborX);
  if (value instanceof Map) {
    let previous: CborValue = -1;
    let suits = true;
    // A loop over the entries would make an array of each.
    value.forEach((item, key) => {
      suits &&= ascends(previous, key) && suitsCborX(key) && suitsCborX(item);
      previous = key;
    });
    return suits;
  }
  if (value instanceof Tagged) return value.tag < 0x10000 && suitsCborX(value.value);
  return !(value instanceof Encoded);
}

/** Whether two keys are plainly in order: unsigned integers first, then ASCII text by its length. */
function ascends(a: CborValue, b: CborValue): boolean {
  if (typeof b === "number") return typeof a === "number" && a < b;
  if (typeof b !== "string" || /[^ -~]/.test(b)) return false;
  return typeof a !== "string" || (a.length === b.length ? a < b : a.length < b.length);
}

function sortedEntries(map: CborMap): [Uint8Array, CborValue][] {
  const entries = Array.from(map, ([key, item]): [Uint8Array, CborValue] => [encode(key), item]);
  return entries.sort(([a], [b]) => compareBytes(a, b));
}

const shortHeads = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));

/** The shortest head. It may be shared, so it must not be changed. */
export function head(major: number, argument: Integer): Uint8Array {
  if (argument < 24) return shortHeads[major * 32 + Number(argument)] as Uint8Array;
  const width = argument < 0x100 ? 0 : argument < 0x10000 ? 1 : argument < 0x100000000 ? 2 : 3;
  return longHead(major, argument, width);
}

/** A head whose argument takes `2 ** width` bytes. */
export function longHead(major: number, argument: Integer, width: number): Uint8Array {
  const bytes = allocate(1 + (1 << width));
  bytes[0] = major * 32 + 24 + width;
  if (width === 3) viewOf(bytes).setBigUint64(1, BigInt(argument));
  else for (let at = 1 << width, rest = Number(argument); at > 0; at--, rest >>>= 8) bytes[at] = rest & 0xff;
  return bytes;
}

/** A float with a fraction, in the shortest of the three widths that holds it exactly. */
export function encodeFloat(value: number): Encoded {
  const bytes = allocate(9).fill(0xfb);
  const view = viewOf(bytes);
  if (Math.fround(value) !== value) {
    view.setFloat64(1, value);
    return new Encoded(bytes);
  }
  view.setFloat32(1, value);
  const bits = view.getUint32(1);
  const exponent = ((bits >>> 23) & 255) - 112;
  if ((bits & 0x1fff) !== 0 || exponent < 1 || exponent > 30) {
    return new Encoded(bytes.fill(0xfa, 0, 1).subarray(0, 5));
  }
  view.setUint16(1, ((bits >>> 16) & 0x8000) | (exponent << 10) | ((bits >>> 13) & 0x3ff));
  return new Encoded(bytes.fill(0xf9, 0, 1).subarray(0, 3));
}
