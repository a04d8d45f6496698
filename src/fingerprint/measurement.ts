import type { FileKind } from "../containers/kind.js";
import type { Original } from "../containers/measure/original.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import type { FingerprintType, FingerprintVersion } from "../core/fingerprint-choices.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";

// These cross between threads, so they are plain data.

export interface FingerprintRequest {
  readonly version: FingerprintVersion;
  readonly type: FingerprintType;
  /** If empty, the algorithm of the original fingerprint is used when that is to be matched, and SHA-256 otherwise. */
  readonly algorithms: readonly MeasuringAlgorithm[];
  /** Whether to check the original fingerprint too. */
  readonly original?: boolean;
  /** If given, these decide what is hashed, and `version` and `type` do not. */
  readonly choices?: MeasuringChoices;
  /** Whether to measure each member, and not the file. */
  readonly members?: boolean;
}

/** The result for one file. If it has no digests, the findings say why. */
export interface FileMeasurement {
  readonly kind?: FileKind;
  readonly size?: number;
  readonly version?: 1 | 2;
  readonly type?: FingerprintType;
  readonly algorithms?: readonly MeasuringAlgorithm[];
  /** In hex; one for each algorithm. */
  readonly digests?: readonly string[];
  readonly original?: Original;
  /**
   * With the request's `members`, this replaces `digests`. Members that could not be measured appear in the findings.
   */
  readonly members?: readonly MeasuredMember[];
  readonly findings?: readonly Finding[];
}

export interface MeasuredMember {
  readonly name: string;
  /** Only for a name that is not UTF-8: one character for each byte. */
  readonly latin1Name?: string;
  readonly size: number;
  readonly algorithms: readonly MeasuringAlgorithm[];
  readonly digests: readonly string[];
}

export function refusal(
  code: "fingerprint-version" | "fingerprint-type" | "original-unknown",
  message: string,
): Finding {
  return { code, severity: "error", message };
}
