import type { KeyObject } from "node:crypto";
import { encodeDer } from "../x509/der-encoding.js";
import { childrenOf, Der, derItem, expectDer, unlessMalformed } from "../x509/der-item.js";
import { keyType } from "./algorithms.js";

const sizes: Record<string, number> = { "P-256": 32, "P-384": 48, "P-521": 66 };

/** OpenSSL and most key services give `SEQUENCE {r, s}`, where COSE has the two side by side. */
export function fromDerSignature(der: Uint8Array, key: KeyObject): Uint8Array | undefined {
  const size = sizes[keyType(key)];
  const numbers = unlessMalformed(() =>
    childrenOf(derItem(der)).map((item) => expectDer(item, Der.integer).content),
  );
  if (!size || numbers?.length !== 2) return undefined;
  const raw = new Uint8Array(size * 2);
  for (const [index, number] of numbers.entries()) {
    const digits = number.subarray(Math.max(0, number.findIndex(Boolean)));
    if (digits.length > size) return undefined;
    raw.set(digits, (index + 1) * size - digits.length);
  }
  return raw;
}

export function toDerSignature(raw: Uint8Array): Uint8Array {
  const integers = [raw.subarray(0, raw.length / 2), raw.subarray(raw.length / 2)].map((number) => {
    const digits = number.subarray(number.findIndex(Boolean));
    return encodeDer(Der.integer, new Uint8Array((digits[0] as number) >= 0x80 ? 1 : 0), digits);
  });
  return encodeDer(Der.sequence, ...integers);
}
