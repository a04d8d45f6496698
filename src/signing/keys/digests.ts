import { utf8Bytes } from "../../core/bytes.js";
import type { HashName } from "../../core/crypto.js";
import { host } from "../../core/host.js";

export const digestIds = {
  "SHA-256": "2.16.840.1.101.3.4.2.1",
  "SHA-384": "2.16.840.1.101.3.4.2.2",
  "SHA-512": "2.16.840.1.101.3.4.2.3",
} as const;

export type Hash = keyof typeof digestIds;
export const hashes = Object.keys(digestIds) as Hash[];

/** Text is hashed as UTF-8. */
export function digestOf(data: Uint8Array | string, hash: Hash): Uint8Array {
  return host.crypto.digest(
    hash.toLowerCase() as HashName,
    typeof data === "string" ? utf8Bytes(data) : data,
  );
}
