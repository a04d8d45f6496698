import type { PublicKey } from "../../core/crypto.js";
import { formatTime } from "../../core/time.js";
import type { Period } from "../../formats/common/validity.js";
import type { Certificate } from "../x509/certificate.js";
import { certificatePeriod, distinguishedName } from "../x509/certificates.js";
import type { JudgedSignature } from "./judged-signature.js";
import type { Subject } from "./store-scope.js";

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
  readonly notChecked: readonly string[];
}

/** The grounds as a result gives them. `limits` are further periods that the verdict depends on. */
export function describeGrounds(
  { signedBy, anchor, path, periods = [] }: Grounds,
  limits: readonly (Period | undefined)[] = [],
): { signedBy: string; anchor?: string; certificatePath?: string[]; validUntil?: string } {
  const ends = [...limits, ...periods, ...(path ?? []).map(certificatePeriod)].flatMap(
    (period) => period?.end ?? [],
  );
  return {
    signedBy,
    anchor,
    certificatePath: path?.map(({ subject }) => distinguishedName(subject)),
    validUntil: ends.length > 0 ? formatTime(ends.reduce((a, b) => Math.min(a, b))) : undefined,
  };
}

/** Rejects unless someone who is trusted with the subject made the signature. */
export type Trust = (check: JudgedSignature, subject: () => Subject) => Promise<Grounds>;
