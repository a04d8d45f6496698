import type { PublicKey } from "../../core/crypto.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import type { Period } from "../../formats/common/validity.js";
import type { CarriedToken, Stamp, VerifiedTimestamp } from "../timestamp/stamp.js";
import type { Certificate } from "../x509/certificate.js";
import { certificatePeriod, distinguishedName } from "../x509/certificates.js";
import type { JudgedSignature } from "./judged-signature.js";
import type { SignedTags } from "./store-scope.js";

/** Why a signature is trusted: who made it, and what vouches for them. */
export interface Grounds {
  /** The subject of the signer's certificate, or the name of the key's file. */
  readonly signedBy: string;
  /** The key that made the signature. */
  readonly signerKey: PublicKey;
  /** Set where trust ends at a bare key and not at a certificate: the anchor's key, or the signer's own. */
  readonly trustedKey?: PublicKey;
  readonly anchor?: string;
  /** The certificates from the signer to the anchor. An anchor that is a bare key is not among them. */
  readonly path?: readonly Certificate[];
  /** Validity periods that the trust depends on besides those of the certificates, such as a store's. */
  readonly periods?: readonly Period[];
  /** The time stamp that counted. The path was then judged at its time. */
  readonly stamp?: Stamp;
  readonly notChecked: readonly string[];
}

/** The periods after whose end the signature is no longer trusted. A time stamp lets it outlive its certificates. */
export function periodsOf({ path = [], periods = [], stamp }: Grounds): Period[] {
  return [...periods, ...(stamp ? [] : path.map(certificatePeriod))];
}

/** The grounds in the form that results have. `limits` are further periods that can end `validUntil`. */
export function describeGrounds(
  grounds: Grounds,
  limits: readonly (Period | undefined)[] = [],
): {
  signedBy: string;
  anchor?: string;
  certificatePath?: string[];
  validUntil?: string;
  timestamp?: VerifiedTimestamp;
} {
  const { signedBy, anchor, path, stamp } = grounds;
  const ends = [...limits, ...periodsOf(grounds)].flatMap((period) => period?.end ?? []);
  return {
    signedBy,
    anchor,
    certificatePath: path?.map(({ subject }) => distinguishedName(subject)),
    validUntil: ends.length > 0 ? formatTime(ends.reduce((a, b) => Math.min(a, b))) : undefined,
    ...(stamp && { timestamp: { time: formatTime(stamp.time), authority: stamp.authority } }),
  };
}

/** Rejects unless the signer is trusted to sign these tags. They are read only if a store's scope needs them. */
export type SignerTrust = (
  check: JudgedSignature,
  subject: () => SignedTags,
  stamp?: Stamp,
) => Promise<Grounds>;

export interface Trust {
  /**
   * Judges the time stamps of one signature, or of one COSE message. Returns a function that judges a signer, at the
   * time of the earliest stamp that counts.
   */
  underStamps(
    tokens: readonly CarriedToken[],
    report: Report,
  ): Promise<(check: JudgedSignature, subject: () => SignedTags) => Promise<Grounds>>;
}
