import { createHash } from "node:crypto";
import { coseHash } from "../../core/digests.js";

export const SHA_256 = -16;

export function isCoseHash(algorithm: unknown): algorithm is number {
  return coseHash(algorithm) !== undefined;
}

export function coseDigest(content: Uint8Array, algorithm: number): Uint8Array {
  return createHash((coseHash(algorithm) as string).replace("-", ""))
    .update(content)
    .digest();
}
