import type { FileMeasurement } from "./measurement.js";

export interface FingerprintStatistics {
  /** How many files got a fingerprint. `bytes` is the sum of their sizes. */
  files: number;
  bytes: number;
  /** This and the next three count the same files by kind. */
  elf: number;
  pe: number;
  mcuboot: number;
  data: number;
  /** How many have the type `invalid-format`. `modified` counts those whose original fingerprint does not match. */
  invalid: number;
  modified: number;
  /** How many files could not be measured. */
  errors: number;
  /** The largest number of threads that worked at once. */
  threads: number;
  /** The time spent on finding and measuring files. */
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
  { kind, size = 0, type, digests, members, original }: FileMeasurement,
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

/** Returns a function that gives the seconds since this call, to the microsecond. */
export function stopwatch(): () => number {
  const start = process.hrtime.bigint();
  return () => Number((process.hrtime.bigint() - start) / 1000n) / 1e6;
}
