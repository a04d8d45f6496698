import { concat } from "../../core/bytes.js";
import { parseOid } from "../../core/oid.js";
import { Der } from "./der-item.js";

/** Wraps encoded parts in one DER item. They are not encoded again, so a certificate among them keeps its bytes. */
export function encodeDer(tag: number, ...parts: readonly Uint8Array[]): Uint8Array {
  const content = concat(parts);
  const octets: number[] = [];
  for (let rest = content.length; rest > 0; rest = Math.floor(rest / 256)) octets.unshift(rest % 256);
  const length = content.length < 0x80 ? [content.length] : [0x80 + octets.length, ...octets];
  return concat([Uint8Array.of(tag, ...length), content]);
}

export function encodeOid(oid: string): Uint8Array {
  return encodeDer(Der.oid, parseOid(oid) as Uint8Array);
}

/** Encodes an unsigned big-endian number as an INTEGER. */
export function encodeUnsigned(number: Uint8Array): Uint8Array {
  const digits = number.subarray(number.findIndex(Boolean));
  return encodeDer(Der.integer, new Uint8Array((digits[0] ?? 0x80) >= 0x80 ? 1 : 0), digits);
}

export function encodeAlgorithm(oid: string, ...parameters: Uint8Array[]): Uint8Array {
  return encodeDer(Der.sequence, encodeOid(oid), ...parameters);
}

export function encodeSpki(algorithm: Uint8Array, key: Uint8Array): Uint8Array {
  return encodeDer(Der.sequence, algorithm, encodeDer(Der.bitString, Uint8Array.of(0), key));
}
