import type { PublicKey } from "../core/crypto.js";
import { signatureHolds } from "../signing/keys/signature-scheme.js";

const hashes = { "P-256": "SHA-256", "P-384": "SHA-384" };

/** For formats that allow one curve only. The signature is r and s, side by side and big-endian. */
export async function ecdsaHolds(
  curve: keyof typeof hashes,
  data: Uint8Array,
  signature: Uint8Array,
  key: PublicKey,
): Promise<boolean> {
  const scheme = { name: "ECDSA", hash: hashes[curve], encoding: "ieee-p1363" } as const;
  return key.curve === curve && signatureHolds(data, signature, scheme, key);
}
