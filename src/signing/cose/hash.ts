import type { HashName } from "../../core/crypto.js";
import { coseHash } from "../../core/digests.js";
import { host } from "../../core/host.js";

export const SHA_256 = -16;

export function isCoseHash(algorithm: unknown): algorithm is number {
  return coseHash(algorithm) !== undefined;
}

export function coseDigest(content: Uint8Array, algorithm: number): Uint8Array {
  return host.crypto.digest(coseHash(algorithm) as HashName, content);
}
