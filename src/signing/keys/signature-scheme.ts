import type { MlDsaName, PublicKey, Scheme } from "../../core/crypto.js";
import { host } from "../../core/host.js";
import type { Algorithm } from "./algorithms.js";

/** Signs with a key that the caller need not hold. */
export type Sign<Name extends string = string> = (
  data: Uint8Array,
  algorithm: Algorithm<Name>,
) => Uint8Array | Promise<Uint8Array>;

/** The types of key that each scheme takes. */
const keyTypes: Record<Scheme["name"], readonly string[]> = {
  ECDSA: ["ec"],
  DSA: ["dsa"],
  EdDSA: ["ed25519", "ed448"],
  "ML-DSA": ["ml-dsa-44", "ml-dsa-65", "ml-dsa-87"],
  "RSASSA-PKCS1-v1_5": ["rsa"],
  "RSA-PSS": ["rsa", "rsa-pss"],
};

export function schemeOf(algorithm: Algorithm<string>): Scheme {
  const { name, hash, family, padding } = algorithm;
  if (family === "ML-DSA") return { name: family, set: name as MlDsaName };
  if (hash === null) return { name: "EdDSA" };
  if (family === "EC") return { name: "ECDSA", hash, encoding: "ieee-p1363" };
  if (padding === "PKCS1-v1_5") return { name: "RSASSA-PKCS1-v1_5", hash };
  const { maskHash = hash, saltLength = padding ? "any" : Number(hash.slice(4)) / 8 } = algorithm;
  return { name: "RSA-PSS", hash, maskHash, saltLength };
}

export function isKeyFor({ name }: Pick<Scheme, "name">, key: PublicKey): boolean {
  return keyTypes[name].includes(key.type);
}

/**
 * Whether the key allows the scheme. An RSA-PSS key may be bound to one hash and a shortest salt, and an ML-DSA key has
 * one parameter set.
 */
function keepsLimits(scheme: Scheme, { type, pss }: PublicKey): boolean {
  if (scheme.name === "ML-DSA") return type === scheme.set.toLowerCase();
  if (!pss) return true;
  if (scheme.name !== "RSA-PSS" || scheme.saltLength === "any") return false;
  return scheme.hash === pss.hash && scheme.maskHash === pss.maskHash && scheme.saltLength >= pss.saltLength;
}

/**
 * Every signature is checked through this function, so that the scheme is ours to choose, and never the platform's or
 * the key's.
 */
export async function signatureHolds(
  data: Uint8Array,
  signature: Uint8Array,
  scheme: Scheme,
  key: PublicKey,
): Promise<boolean> {
  return (
    isKeyFor(scheme, key) && keepsLimits(scheme, key) && host.crypto.verify(scheme, key, data, signature)
  );
}
