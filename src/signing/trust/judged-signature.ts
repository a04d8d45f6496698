import type { PublicKey } from "../../core/crypto.js";
import type { Report } from "../../core/report.js";
import type { Certificate } from "../x509/certificate.js";
import { describeCertificate } from "../x509/certificates.js";

export interface SignerKey {
  readonly publicKey: PublicKey;
  readonly alg?: string;
  /** For messages. */
  readonly name: string;
}

export function keyOf(certificate: Certificate): SignerKey {
  return { publicKey: certificate.publicKey, name: `the key of ${describeCertificate(certificate)}` };
}

/** The signer's certificate, then others that may lead from it to an anchor. */
export type Chain = readonly [Certificate, ...Certificate[]];

/** What the decision on trust asks of a signature, be it COSE, XML Signature, CMS or raw. */
export interface JudgedSignature {
  readonly file: string;
  readonly report: Report;
  /** Picks the key from a JWK Set. */
  readonly keyId?: Uint8Array;
  /** What to say where there is no chain. */
  readonly withoutChain: string;
  /** For choosing among keys. `require` gives the verdict. */
  matches(key: Pick<SignerKey, "publicKey">): Promise<boolean>;
  /** Rejects unless the key made this signature, with an algorithm that is right for it. */
  require(key: SignerKey): Promise<void>;
  /** One for each certificate that may be the signer's. `given` are those that the user has. */
  chains(given: readonly Certificate[]): Promise<Chain[]>;
  /** Why another certificate for the same key could stand in this one's place, if one could. */
  whyUnbound(certificate: Certificate): string | undefined;
}
