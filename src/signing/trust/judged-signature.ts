import type { KeyObject, X509Certificate } from "node:crypto";
import type { Report } from "../../core/report.js";
import { describeCertificate } from "../x509/certificates.js";

export interface SignerKey {
  readonly publicKey: KeyObject;
  readonly alg?: string;
  /** For messages. */
  readonly name: string;
}

export function keyOf(certificate: X509Certificate): SignerKey {
  return { publicKey: certificate.publicKey, name: `the key of ${describeCertificate(certificate)}` };
}

/** The signer's certificate, then others that may lead from it to an anchor. */
export type Chain = readonly [X509Certificate, ...X509Certificate[]];

/** What the decision on trust asks of a signature, be it COSE, XML Signature, CMS or raw. */
export interface JudgedSignature {
  readonly file: string;
  readonly report: Report;
  /** Picks the key from a JWK Set. */
  readonly keyId?: Uint8Array;
  /** What to say where there is no chain. */
  readonly withoutChain: string;
  /** For choosing among keys. `require` gives the verdict. */
  matches(key: Pick<SignerKey, "publicKey">): boolean;
  /** Throws unless the key made this signature, with an algorithm that is right for it. */
  require(key: SignerKey): void;
  /** One for each certificate that may be the signer's. `given` are those that the user has. */
  chains(given: readonly X509Certificate[]): Chain[];
  /** Why another certificate for the same key could stand in this one's place, if one could. */
  whyUnbound(certificate: X509Certificate): string | undefined;
}
