import type { PublicKey } from "../../core/crypto.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import type { Period } from "../../formats/common/validity.js";
import type { CarriedToken, Stamp, VerifiedTimestamp } from "../timestamp/stamp.js";
import type { Certificate } from "../x509/certificate.js";
import { certificatePeriod, distinguishedName } from "../x509/certificates.js";
import type { JudgedSignature } from "./judged-signature.js";
import type { SignedTags } from "./store-scope.js";

/** On what grounds a signature is trusted. */
export interface Grounds {
  /** The file of the key, or the subject of the signer's certificate. */
  readonly signedBy: string;
  /** The key that made the signature. */
  readonly signerKey: PublicKey;
  /** Where the user trusts a key and no certificate: the anchor's, or the signer's own. */
  readonly trustedKey?: PublicKey;
  readonly anchor?: string;
  /** From the signer to the anchor, which is missing if it is a key alone. */
  readonly path?: readonly Certificate[];
  /** Other than those of the path, that the trust depends on. */
  readonly periods?: readonly Period[];
  /** Where the path was judged at the time of a stamp. */
  readonly stamp?: Stamp;
  readonly notChecked: readonly string[];
}

/** The periods after whose end the signature is no longer trusted. A time stamp lets it outlive its certificates. */
export function periodsOf({ path = [], periods = [], stamp }: Grounds): Period[] {
  return [...periods, ...(stamp ? [] : path.map(certificatePeriod))];
}

/** The grounds as a result gives them. `limits` are further periods that the verdict depends on. */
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

/** Rejects unless someone who is trusted with the subject made the signature. */
export type SignerTrust = (
  check: JudgedSignature,
  subject: () => SignedTags,
  stamp?: Stamp,
) => Promise<Grounds>;

export interface Trust {
  /** Judges the time stamps of a signature, or of all in one message. It gives the judge of who signed. */
  underStamps(
    tokens: readonly CarriedToken[],
    report: Report,
  ): Promise<(check: JudgedSignature, subject: () => SignedTags) => Promise<Grounds>>;
}
