// The algorithms that sign certificates and CRLs.
import type { PublicKey, Scheme } from "../../core/crypto.js";
import { parameterSets } from "../keys/ml-dsa.js";
import { pssParametersOf, RSA_PSS } from "../keys/pss.js";
import { isKeyFor, signatureHolds } from "../keys/signature-scheme.js";
import { encodeAlgorithm, encodeDer } from "./der-encoding.js";
import { childrenOf, Der, type DerItem, oidOf, unlessMalformed } from "./der-item.js";

/** A certificate or a CRL. */
export interface SignedDer {
  readonly signed: Uint8Array;
  /** The AlgorithmIdentifier inside the signed bytes. */
  readonly algorithm: DerItem;
  /** Missing if the outer algorithm differs from the signed one, or if the signature is not whole octets. */
  readonly signature?: Uint8Array;
}

interface AlgorithmRow {
  readonly scheme: Scheme;
  /** Set where the OID names the type of key and the scheme does not, as for Ed25519. */
  readonly keyType?: string;
}

const ecdsa = (hash: string): AlgorithmRow => ({ scheme: { name: "ECDSA", hash, encoding: "der" } });
const dsa = (hash: string): AlgorithmRow => ({ scheme: { name: "DSA", hash, encoding: "der" } });
const rsa = (hash: string): AlgorithmRow => ({ scheme: { name: "RSASSA-PKCS1-v1_5", hash } });

/**
 * Weak algorithms are listed too, so that a weak certificate's issuer can be found and the certificate refused for its
 * algorithm. Otherwise a weak intermediate in a CA's bundle would be taken for an anchor.
 */
const rows: Record<string, AlgorithmRow> = {
  "1.2.840.10045.4.1": ecdsa("SHA-1"),
  "1.2.840.10045.4.3.1": ecdsa("SHA-224"),
  "1.2.840.10045.4.3.2": ecdsa("SHA-256"),
  "1.2.840.10045.4.3.3": ecdsa("SHA-384"),
  "1.2.840.10045.4.3.4": ecdsa("SHA-512"),
  "2.16.840.1.101.3.4.3.9": ecdsa("SHA3-224"),
  "2.16.840.1.101.3.4.3.10": ecdsa("SHA3-256"),
  "2.16.840.1.101.3.4.3.11": ecdsa("SHA3-384"),
  "2.16.840.1.101.3.4.3.12": ecdsa("SHA3-512"),
  "1.2.840.113549.1.1.4": rsa("MD5"),
  "1.2.840.113549.1.1.5": rsa("SHA-1"),
  "1.3.14.3.2.29": rsa("SHA-1"),
  "1.2.840.113549.1.1.11": rsa("SHA-256"),
  "1.2.840.113549.1.1.12": rsa("SHA-384"),
  "1.2.840.113549.1.1.13": rsa("SHA-512"),
  "1.2.840.113549.1.1.14": rsa("SHA-224"),
  "1.2.840.113549.1.1.15": rsa("SHA-512/224"),
  "1.2.840.113549.1.1.16": rsa("SHA-512/256"),
  "1.3.36.3.3.1.2": rsa("RIPEMD160"),
  "2.16.840.1.101.3.4.3.13": rsa("SHA3-224"),
  "2.16.840.1.101.3.4.3.14": rsa("SHA3-256"),
  "2.16.840.1.101.3.4.3.15": rsa("SHA3-384"),
  "2.16.840.1.101.3.4.3.16": rsa("SHA3-512"),
  "1.2.840.10040.4.3": dsa("SHA-1"),
  "2.16.840.1.101.3.4.3.1": dsa("SHA-224"),
  "2.16.840.1.101.3.4.3.2": dsa("SHA-256"),
  "1.3.101.112": { scheme: { name: "EdDSA" }, keyType: "ed25519" },
  "1.3.101.113": { scheme: { name: "EdDSA" }, keyType: "ed448" },
  ...Object.fromEntries(
    parameterSets.map(({ name, oid }): [string, AlgorithmRow] => [
      oid,
      { scheme: { name: "ML-DSA", set: name }, keyType: name.toLowerCase() },
    ]),
  ),
};

/** The AlgorithmIdentifier and the scheme with which a key signs certificates. Returns nothing for an RSA-PSS key. */
export function issuingAlgorithm(
  key: PublicKey,
  hash: string | null,
): { identifier: Uint8Array; scheme: Scheme } | undefined {
  const [id, row] =
    Object.entries(rows).find(([, { scheme, keyType }]) =>
      "hash" in scheme ? scheme.hash === hash && isKeyFor(scheme, key) : keyType === key.type,
    ) ?? [];
  if (!id || !row) return undefined;
  const parameters = key.type === "rsa" ? [encodeDer(Der.null)] : [];
  return { identifier: encodeAlgorithm(id, ...parameters), scheme: row.scheme };
}

function idOf(algorithm: DerItem): string {
  return unlessMalformed(() => oidOf(childrenOf(algorithm)[0])) ?? "";
}

/** Nothing, where the algorithm is not known or its parameters cannot be read. */
export function schemeIn({ algorithm }: SignedDer): Scheme | undefined {
  const id = idOf(algorithm);
  if (id !== RSA_PSS) return rows[id]?.scheme;
  return unlessMalformed(() => ({ name: "RSA-PSS" as const, ...pssParametersOf(childrenOf(algorithm)[1]) }));
}

/** Whether the key is of the type that the algorithm needs. */
export function fitsSignature({ algorithm }: SignedDer, key: PublicKey): boolean {
  const id = idOf(algorithm);
  if (id === RSA_PSS) return isKeyFor({ name: "RSA-PSS" }, key);
  const row = rows[id];
  return row !== undefined && isKeyFor(row.scheme, key) && (row.keyType ?? key.type) === key.type;
}

/** The results are cached, since path building and revocation check the same signature many times. */
const verdicts = new WeakMap<SignedDer, WeakMap<PublicKey, boolean>>();

export async function isSignedBy(item: SignedDer, key: PublicKey): Promise<boolean> {
  const { signed, signature } = item;
  const scheme = schemeIn(item);
  if (!scheme || !signature || !fitsSignature(item, key)) return false;
  const byKey = verdicts.get(item) ?? new WeakMap<PublicKey, boolean>();
  const holds = byKey.get(key) ?? (await signatureHolds(signed, signature, scheme, key));
  verdicts.set(item, byKey.set(key, holds));
  return holds;
}
