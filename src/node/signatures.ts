import { constants, type SigningOptions, sign, verify } from "node:crypto";
import type { PrivateKey, PublicKey, Scheme } from "../core/crypto.js";
import { librarySigner, privateKeyObject, publicKeyObject, readPublicKey } from "./key-objects.js";

function optionsOf(scheme: Scheme): [hash: string | null, options: SigningOptions] {
  if (scheme.name === "EdDSA" || scheme.name === "ML-DSA") return [null, {}];
  const hash = scheme.hash.replace("SHA-", "SHA").replace("/", "-");
  if (scheme.name === "RSASSA-PKCS1-v1_5") return [hash, { padding: constants.RSA_PKCS1_PADDING }];
  if (scheme.name !== "RSA-PSS") return [hash, { dsaEncoding: scheme.encoding }];
  const saltLength = scheme.saltLength === "any" ? constants.RSA_PSS_SALTLEN_AUTO : scheme.saltLength;
  return [hash, { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength }];
}

export function signData(scheme: Scheme, key: PrivateKey, data: Uint8Array): Uint8Array {
  const signer = librarySigner(key);
  if (signer) return signer.sign(data);
  const [hash, options] = optionsOf(scheme);
  return sign(hash, data, { key: privateKeyObject(key), ...options });
}

export async function verifyData(
  scheme: Scheme,
  key: PublicKey,
  data: Uint8Array,
  signature: Uint8Array,
): Promise<boolean> {
  if (scheme.name === "ML-DSA" && readPublicKey(key.spki)?.type !== key.type)
    return (await import("../signing/keys/ml-dsa-library.js")).verifyMlDsa(scheme.set, key, data, signature);
  const [hash, options] = optionsOf(scheme);
  // Node has no option for the mask's hash, but takes it from a key that is bound to one.
  const spki =
    scheme.name === "RSA-PSS" && scheme.maskHash !== scheme.hash && !key.pss
      ? (await import("../signing/keys/pss.js")).boundSpki(key, scheme)
      : key.spki;
  try {
    return verify(hash, data, { key: publicKeyObject({ spki }), ...options }, signature);
  } catch {
    return false;
  }
}
