import type { PublicKey } from "../../core/crypto.js";
import { encodeDer, encodeUnsigned } from "../x509/der-encoding.js";
import { childrenOf, Der, derItem, expectDer, unlessMalformed } from "../x509/der-item.js";
import { keyType } from "./algorithms.js";
import { sideBySide } from "./public-key.js";

/** Converts the `SEQUENCE {r, s}` of OpenSSL and most key services to COSE's form, which has r and s side by side. */
export function fromDerSignature(der: Uint8Array, key: PublicKey): Uint8Array | undefined {
  const [r, s, more] =
    unlessMalformed(() => childrenOf(derItem(der)).map((item) => expectDer(item, Der.integer).content)) ?? [];
  return r && s && !more ? sideBySide(keyType(key), r, s) : undefined;
}

export function toDerSignature(raw: Uint8Array): Uint8Array {
  const halves = [raw.subarray(0, raw.length / 2), raw.subarray(raw.length / 2)];
  return encodeDer(Der.sequence, ...halves.map((number) => encodeUnsigned(number)));
}
