import { type BytePath, systemPath } from "../node/byte-path.js";
import type { Meter } from "./hash-file.js";
import { measureFile, measureListed } from "./measure.js";
import type { FileMeasurement, FingerprintRequest } from "./measurement.js";

/** A list of files that several threads work through, each taking the next batch when it is free. */
export interface SharedJob {
  readonly paths: readonly BytePath[];
  /** Those of the paths that the user named, which may be devices or standard input. */
  readonly named: ReadonlySet<BytePath>;
  readonly request: FingerprintRequest;
  readonly batchSize: number;
  /** The first file that no thread has taken. */
  readonly next: Int32Array;
  /** How many bytes each thread has read. */
  readonly bytes: Float64Array;
}

export interface MeasuredBatch {
  readonly start: number;
  readonly measurements: FileMeasurement[];
}

export function measureAt(
  { paths, named, request }: SharedJob,
  index: number,
  meter: Meter,
): FileMeasurement {
  const path = paths[index] as BytePath;
  const file = systemPath(path);
  const special = named.has(path);
  // A single path may come straight from a request to the server, so it is not known to be a regular file.
  return special || paths.length === 1
    ? measureFile(file, special, request, meter)
    : measureListed(file, request, meter);
}

/** Takes the next batch and measures it. Returns undefined once every file has been taken. */
export function takeBatch(job: SharedJob, meter: Meter): MeasuredBatch | undefined {
  const start = Atomics.add(job.next, 0, job.batchSize);
  const end = Math.min(start + job.batchSize, job.paths.length);
  if (start >= end) return undefined;
  const measurements: FileMeasurement[] = [];
  for (let index = start; index < end; index++) measurements.push(measureAt(job, index, meter));
  return { start, measurements };
}

export function meterOf({ bytes }: SharedJob, thread: number): Meter {
  return (count) => {
    bytes[thread] = (bytes[thread] as number) + count;
  };
}
