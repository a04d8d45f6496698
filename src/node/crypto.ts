import { createHash } from "node:crypto";
import type { Crypto } from "../core/crypto.js";
import { readPrivateKey, readPublicKey } from "./key-objects.js";
import { verifyData } from "./signatures.js";

export const nodeCrypto: Crypto = {
  digest: (hash, ...parts) =>
    parts.reduce((state, part) => state.update(part), createHash(hash.replace("-", ""))).digest(),
  startDigest: (hash) => createHash(hash.replace("-", "")),
  verify: verifyData,
  readPublicKey,
  readPrivateKey,
  openPkcs12: async (...given) => (await import("./pkcs12/open.js")).openPkcs12(...given),
};
