import { constants, type KeyObject, type SigningOptions, sign, verify } from "node:crypto";
import { type Algorithm, familyOf } from "./algorithms.js";

function schemeOf({
  hash,
  family,
  padding,
}: Algorithm<string>): [hash: string | null, options: SigningOptions] {
  const saltLength = padding ? constants.RSA_PSS_SALTLEN_AUTO : constants.RSA_PSS_SALTLEN_DIGEST;
  const rsa =
    padding === "PKCS1-v1_5"
      ? { padding: constants.RSA_PKCS1_PADDING }
      : { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength };
  return [hash?.replace("-", "") ?? null, family === "RSA" ? rsa : { dsaEncoding: "ieee-p1363" }];
}

export function signData(data: Uint8Array, algorithm: Algorithm<string>, key: KeyObject): Uint8Array {
  const [hash, options] = schemeOf(algorithm);
  return sign(hash, data, { key, ...options });
}

export function signatureHolds(
  data: Uint8Array,
  signature: Uint8Array,
  algorithm: Algorithm<string>,
  key: KeyObject,
): boolean {
  // Node picks the scheme by the key, whatever the algorithm says.
  if (familyOf(key) !== algorithm.family) return false;
  const [hash, options] = schemeOf(algorithm);
  try {
    return verify(hash, data, { key, ...options }, signature);
  } catch {
    return false;
  }
}
