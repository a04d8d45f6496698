import { uintAt } from "../../core/bytes.js";
import type { Cursor } from "../cursor.js";
import { type Bank, bankWithId, spellId } from "../event-log/banks.js";
import { sized } from "./attest.js";

/** A plain signature, as `tpm2_quote -f plain` writes it, names neither its hash nor its padding. */
export type QuoteSignature = { readonly hash?: Bank } & (
  | { readonly scheme: "RSASSA" | "RSAPSS" | "RSA"; readonly value: Uint8Array }
  | { readonly scheme: "ECDSA"; readonly r: Uint8Array; readonly s: Uint8Array }
  | { readonly scheme: "ECDSA"; readonly der: Uint8Array }
);

/** TPMI_ALG_SIG_SCHEME */
const schemes = new Map([
  [0x05, "HMAC"],
  [0x14, "RSASSA"],
  [0x16, "RSAPSS"],
  [0x18, "ECDSA"],
  [0x1a, "ECDAA"],
  [0x1b, "SM2"],
  [0x1c, "ECSCHNORR"],
]);

/** In bytes, for keys of 1024 to 4096 bits. */
export const rsaSizes: readonly number[] = [128, 256, 384, 512];

export function startsSignature(bytes: Uint8Array): boolean {
  return (
    bytes.length >= 4 && schemes.has(uintAt(bytes, 0, 2)) && bankWithId(uintAt(bytes, 2, 2)) !== undefined
  );
}

/** TPMT_SIGNATURE */
export function readSignature(cursor: Cursor): QuoteSignature {
  const start = cursor.offset;
  const [id, hashId] = [cursor.u16("the signature's scheme"), cursor.u16("the signature's hash")];
  const [scheme, hash] = [schemes.get(id), bankWithId(hashId)];
  if (hash?.hash && (scheme === "RSASSA" || scheme === "RSAPSS"))
    return { scheme, hash, value: sized(cursor, "the signature") };
  if (hash?.hash && scheme === "ECDSA") {
    return { scheme, hash, r: sized(cursor, "the signature's r"), s: sized(cursor, "the signature's s") };
  }
  const found = `${scheme ?? spellId(id)} with ${hash?.name ?? spellId(hashId)}`;
  throw cursor.fault(
    "algorithm",
    `a signature of ${found} cannot be checked; quote with a key for RSASSA, RSAPSS or ECDSA with SHA-2`,
    start,
  );
}

/** The length of the DER `SEQUENCE {r, s}` that the bytes start with, if they do. */
export function derSignatureLength(bytes: Uint8Array): number | undefined {
  const start = bytes[1] === 0x81 ? 3 : 2;
  const second = start + 2 + (bytes[start + 1] ?? 0);
  const end = second + 2 + (bytes[second + 1] ?? 0);
  const isPair = bytes[0] === 0x30 && bytes[start] === 2 && bytes[second] === 2;
  return isPair && bytes[start - 1] === end - start ? end : undefined;
}
