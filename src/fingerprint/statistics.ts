import type { Measurement } from "./measurement.js";

export interface FingerprintStatistics {
  /** Files that got a fingerprint, and the sum of their sizes. */
  files: number;
  bytes: number;
  /** The same files, by kind. */
  elf: number;
  pe: number;
  mcuboot: number;
  data: number;
  /** Those of them that have the type `invalid-format`, and those whose original fingerprint does not match. */
  invalid: number;
  modified: number;
  /** Files that got none. */
  errors: number;
  /** The most that worked at once. */
  threads: number;
  /** Spent on finding and measuring files. */
  seconds: number;
}

export function noStatistics(): FingerprintStatistics {
  return {
    files: 0,
    bytes: 0,
    elf: 0,
    pe: 0,
    mcuboot: 0,
    data: 0,
    invalid: 0,
    modified: 0,
    errors: 0,
    threads: 1,
    seconds: 0,
  };
}

export function tally(
  statistics: FingerprintStatistics,
  { kind, size = 0, type, digests, members, original }: Measurement,
): void {
  if (!(digests ?? members) || !kind) {
    statistics.errors++;
    return;
  }
  statistics.files++;
  statistics.bytes += size;
  statistics[kind]++;
  if (type === "invalid-format") statistics.invalid++;
  if (original?.verdict === "modified") statistics.modified++;
}

/** Seconds from now on, to the microsecond. */
export function stopwatch(): () => number {
  const start = process.hrtime.bigint();
  return () => Number((process.hrtime.bigint() - start) / 1000n) / 1e6;
}
