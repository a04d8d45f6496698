// How ML-DSA's keys are written (RFC 9881). The mathematics is in ml-dsa-library.ts, which few runs load.
import { sameBytes } from "../../core/bytes.js";
import type { MlDsaName, PublicKey } from "../../core/crypto.js";
import { encodeAlgorithm, encodeDer, encodeSpki } from "../x509/der-encoding.js";
import { childrenOf, Der, derItem, expectDer, unlessMalformed } from "../x509/der-item.js";

export interface ParameterSet {
  readonly name: MlDsaName;
  /** Of its keys and of its signatures. */
  readonly oid: string;
  readonly publicKeySize: number;
}

export const parameterSets: readonly ParameterSet[] = [
  { name: "ML-DSA-44", oid: "2.16.840.1.101.3.4.3.17", publicKeySize: 1312 },
  { name: "ML-DSA-65", oid: "2.16.840.1.101.3.4.3.18", publicKeySize: 1952 },
  { name: "ML-DSA-87", oid: "2.16.840.1.101.3.4.3.19", publicKeySize: 2592 },
];

export const SEED_SIZE = 32;
const SEED_TAG = 0x80;

export function parameterSetNamed(name: unknown): ParameterSet | undefined {
  return parameterSets.find((set) => set.name === name);
}

export function mlDsaSpki({ oid }: ParameterSet, key: Uint8Array): Uint8Array {
  return encodeSpki(encodeAlgorithm(oid), key);
}

/** Reads an ML-DSA public key without the platform, since any octets of the right length are a valid key. */
export function mlDsaPublicKey(spki: Uint8Array): PublicKey | undefined {
  for (const set of parameterSets) {
    const value = spki.subarray(-set.publicKeySize);
    if (spki.length > set.publicKeySize && sameBytes(spki, mlDsaSpki(set, value)))
      return { spki, type: set.name.toLowerCase(), value };
  }
  return undefined;
}

/** PKCS #8 with the seed alone, which is the form that the RFC recommends. */
export function mlDsaPkcs8({ oid }: ParameterSet, seed: Uint8Array): Uint8Array {
  return encodeDer(
    Der.sequence,
    encodeDer(Der.integer, Uint8Array.of(0)),
    encodeAlgorithm(oid),
    encodeDer(Der.octetString, encodeDer(SEED_TAG, seed)),
  );
}

/** A private key, which has the seed, the expanded key, or both. */
export interface MlDsaSecret {
  readonly set: ParameterSet;
  readonly seed?: Uint8Array;
  readonly expanded?: Uint8Array;
}

/** Nothing, where the bytes are no ML-DSA key in PKCS #8. */
export function mlDsaSecretIn(pkcs8: Uint8Array): MlDsaSecret | undefined {
  return unlessMalformed(() => {
    const [, algorithm, wrapped] = childrenOf(derItem(pkcs8));
    const set = parameterSets.find(({ oid }) => sameBytes(encodeAlgorithm(oid), expectDer(algorithm).bytes));
    if (!set) return undefined;
    const choice = derItem(expectDer(wrapped, Der.octetString).content);
    if (choice.tag === SEED_TAG) return { set, seed: choice.content };
    if (choice.tag === Der.octetString) return { set, expanded: choice.content };
    const [seed, expanded] = childrenOf(choice).map((item) => expectDer(item, Der.octetString).content);
    return { set, seed, expanded };
  });
}
