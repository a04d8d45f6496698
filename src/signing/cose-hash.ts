import { createHash } from "node:crypto";

/** By their numbers in IANA's COSE Algorithms registry. */
const hashes = new Map<unknown, string>([
  [-16, "sha256"],
  [-43, "sha384"],
  [-44, "sha512"],
]);
export const SHA_256 = -16;

export function isCoseHash(algorithm: unknown): algorithm is number {
  return hashes.has(algorithm);
}

export function coseDigest(content: Uint8Array, algorithm: number): Uint8Array {
  return createHash(hashes.get(algorithm) as string)
    .update(content)
    .digest();
}
