import type { FileKind } from "../containers/kind.js";
import type { Original } from "../containers/measure/original.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import type { FingerprintType, FingerprintVersion } from "../core/fingerprint-choices.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";

// These cross between threads, so they are plain data.

export interface Request {
  readonly version: FingerprintVersion;
  readonly type: FingerprintType;
  /** Where there is none: that of the original fingerprint if it is to be matched, else SHA-256. */
  readonly algorithms: readonly MeasuringAlgorithm[];
  /** Whether to check the original fingerprint too. */
  readonly original?: boolean;
  /** In place of a version and a type. */
  readonly choices?: MeasuringChoices;
  /** Whether to measure each member, and not the file. */
  readonly members?: boolean;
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
  /** On request, in place of `digests`. Those that could not be measured are among the findings. */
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
