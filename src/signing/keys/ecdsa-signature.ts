import { concat } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { encodeDer, encodeUnsigned } from "../x509/der-encoding.js";
import { childrenOf, Der, derItem, expectDer, unlessMalformed } from "../x509/der-item.js";
import { keyType } from "./algorithms.js";
import { curveSizes } from "./public-key.js";

/** OpenSSL and most key services give `SEQUENCE {r, s}`, where COSE has the two side by side. */
export function fromDerSignature(der: Uint8Array, key: PublicKey): Uint8Array | undefined {
  const size = curveSizes[keyType(key)];
  const numbers = unlessMalformed(() =>
    childrenOf(derItem(der)).map((item) => expectDer(item, Der.integer).content),
  );
  if (!size || numbers?.length !== 2) return undefined;
  const halves = numbers.map((number) => ofSize(number, size));
  return halves.every((half) => half !== undefined) ? concat(halves) : undefined;
}

/** A big-endian number in exactly so many octets. Nothing, where it is too large. */
export function ofSize(number: Uint8Array, size: number): Uint8Array | undefined {
  const digits = number.subarray(Math.max(0, number.findIndex(Boolean)));
  return digits.length > size ? undefined : concat([new Uint8Array(size - digits.length), digits]);
}

export function toDerSignature(raw: Uint8Array): Uint8Array {
  const halves = [raw.subarray(0, raw.length / 2), raw.subarray(raw.length / 2)];
  return encodeDer(Der.sequence, ...halves.map((number) => encodeUnsigned(number)));
}
