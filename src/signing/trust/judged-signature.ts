import type { PublicKey } from "../../core/crypto.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { keyType } from "../keys/algorithms.js";
import type { Certificate } from "../x509/certificate.js";
import { describeCertificate } from "../x509/certificates.js";

export interface SignerKey {
  readonly publicKey: PublicKey;
  readonly alg?: string;
  /** What messages call the key. */
  readonly name: string;
}

export function keyOf(certificate: Certificate): SignerKey {
  return { publicKey: certificate.publicKey, name: `the key of ${describeCertificate(certificate)}` };
}

/** Such as `P-256`, or `RSA, for "PS256"` where a JWK names its algorithm. */
export function describeKeyType({ publicKey, alg }: SignerKey): string {
  return keyType(publicKey) + (alg === undefined ? "" : `, for ${quote(alg)}`);
}

/** The message for a signature that does not hold under a key. */
export function mismatchWith({ name }: SignerKey): string {
  return `the signature does not match ${name}: it is the wrong key, or the file was changed after signing`;
}

/** The signer's certificate, then others that may lead from it to an anchor. */
export type Chain = readonly [Certificate, ...Certificate[]];

/** What the decision on trust asks of a signature, be it COSE, XML Signature, CMS or raw. */
export interface JudgedSignature {
  readonly file: string;
  readonly report: Report;
  /** Picks the key from a JWK Set. */
  readonly keyId?: Uint8Array;
  /** The error message for a signature in which `chains` finds no certificate. */
  readonly withoutChain: string;
  /** Whether this key made the signature. It only helps to choose a key; the verdict comes from `require`. */
  matches(key: Pick<SignerKey, "publicKey">): Promise<boolean>;
  /** Rejects unless the key made this signature, with an algorithm that is right for it. */
  require(key: SignerKey): Promise<void>;
  /** A chain for each certificate that may be the signer's. `given` are the user's own certificates. */
  chains(given: readonly Certificate[]): Promise<Chain[]>;
  /**
   * Why the signature does not cover this certificate, if it does not. Anyone could then swap it for another with the
   * same key.
   */
  whyUnbound(certificate: Certificate): string | undefined;
}
