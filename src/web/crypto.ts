import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import type { Crypto } from "../core/crypto.js";
import { verifyData } from "./signatures.js";

/** WebCrypto hashes only asynchronously, and the declarations need a digest at once. */
const hashes = { "sha-1": sha1, "sha-256": sha256, "sha-384": sha384, "sha-512": sha512 };

export const webCrypto: Crypto = {
  digest(hash, ...parts) {
    const state = hashes[hash].create();
    for (const part of parts) state.update(part);
    return state.digest();
  },
  startDigest: (hash) => (hash === "md5" ? md5 : hashes[hash]).create(),
  verify: verifyData,
};
