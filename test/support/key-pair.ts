import { createPrivateKey, createPublicKey, generateKeyPairSync } from "node:crypto";

/**
 * Like `generateKeyPairSync`, but the keys are read back from PEM. Node 20 deadlocks if it collects the job that made
 * a key while it exports that key as a JWK.
 */
export function newKeyPair(type, options = {}) {
  const { privateKey, publicKey } = generateKeyPairSync(type, {
    ...options,
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
    publicKeyEncoding: { type: "spki", format: "pem" },
  });
  return { privateKey: createPrivateKey(privateKey), publicKey: createPublicKey(publicKey) };
}
