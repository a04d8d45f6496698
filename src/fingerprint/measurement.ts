import type { StoredDigest } from "../containers/container.js";
import type { FileKind } from "../containers/kind.js";
import type { FindingCode } from "../core/codes.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import type { FingerprintType, FingerprintVersion } from "../core/fingerprint-choices.js";

// These cross between threads, so they are plain data.

export interface Request {
  readonly version: FingerprintVersion;
  readonly type: FingerprintType;
  /** Where there is none: that of the original fingerprint if it is to be matched, else SHA-256. */
  readonly algorithms: readonly MeasuringAlgorithm[];
  /** Whether to check the original fingerprint too. */
  readonly original?: boolean;
}

export const usualAlgorithms: readonly MeasuringAlgorithm[] = ["sha-256"];

export const NOT_AVAILABLE = "n/a";

export interface Original {
  /** `intact`, `modified`, a build id in hex, or `n/a`. */
  readonly verdict: string;
  readonly stored?: StoredDigest;
}

/** All that came of one file. It has no digests where the findings say why. */
export interface Measurement {
  readonly kind?: FileKind;
  readonly size?: number;
  readonly version?: 1 | 2;
  readonly type?: FingerprintType;
  readonly algorithms?: readonly MeasuringAlgorithm[];
  /** In hex; one for each algorithm. */
  readonly digests?: readonly string[];
  readonly original?: Original;
  readonly findings?: readonly Finding[];
}

/** The manual's number for each reason that a fingerprint cannot be computed. */
export const serrors: Partial<Record<FindingCode, number>> = {
  "fingerprint-version": 1,
  "fingerprint-type": 2,
  "original-unknown": 3,
};

export function refusal(
  code: "fingerprint-version" | "fingerprint-type" | "original-unknown",
  message: string,
): Finding {
  return { code, severity: "error", message: `${message} (serror ${serrors[code]})` };
}
