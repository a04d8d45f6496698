// ML-DSA (FIPS 204) for platforms that lack it. COSE and X.509 both use the pure form, with an empty context.
import { ml_dsa44, ml_dsa65, ml_dsa87 } from "@noble/post-quantum/ml-dsa.js";
import { sameBytes } from "../../core/bytes.js";
import type { MlDsaName, PublicKey } from "../../core/crypto.js";
import { type MlDsaSecret, mlDsaSpki } from "./ml-dsa.js";

const implementations = { "ML-DSA-44": ml_dsa44, "ML-DSA-65": ml_dsa65, "ML-DSA-87": ml_dsa87 };

export function verifyMlDsa(
  name: MlDsaName,
  key: PublicKey,
  data: Uint8Array,
  signature: Uint8Array,
): boolean {
  try {
    return implementations[name].verify(signature, data, key.value);
  } catch {
    return false;
  }
}

export interface MlDsaSigner {
  readonly spki: Uint8Array;
  sign(data: Uint8Array): Uint8Array;
}

/** Returns nothing if a part has the wrong length, or if the seed does not give the expanded key. */
export function mlDsaSigner({ set, seed, expanded }: MlDsaSecret): MlDsaSigner | undefined {
  const { keygen, getPublicKey, sign } = implementations[set.name];
  try {
    const secretKey = seed ? keygen(seed).secretKey : (expanded as Uint8Array);
    if (expanded && !sameBytes(expanded, secretKey)) return undefined;
    return { spki: mlDsaSpki(set, getPublicKey(secretKey)), sign: (data) => sign(data, secretKey) };
  } catch {
    return undefined;
  }
}
