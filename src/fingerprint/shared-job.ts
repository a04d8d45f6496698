import { type BytePath, systemPath } from "../node/byte-path.js";
import { hashSettled, type Meter } from "./hash-file.js";
import { measureFile, plainAlgorithms } from "./measure.js";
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

/** Takes the next batch and measures it. Returns undefined once every file has been taken. */
export function takeBatch(job: SharedJob, meter: Meter): MeasuredBatch | undefined {
  const start = Atomics.add(job.next, 0, job.batchSize);
  const end = Math.min(start + job.batchSize, job.paths.length);
  return start < end ? measureBatch(job, start, end, meter) : undefined;
}

export function measureBatch(
  { paths, named, request }: SharedJob,
  start: number,
  end: number,
  meter: Meter,
): MeasuredBatch {
  // The fast path is for what a listing has shown to be a regular file. A single path may come straight from a
  // request to the server, and be anything.
  const algorithms = paths.length > 1 ? plainAlgorithms(request) : undefined;
  const measurements: FileMeasurement[] = [];
  for (let index = start; index < end; index++) {
    const path = paths[index] as BytePath;
    const file = systemPath(path);
    const special = named.has(path);
    const hashed = algorithms && !special ? hashSettled(file, algorithms, meter) : undefined;
    measurements.push(hashed ?? measureFile(file, special, request, meter));
  }
  return { start, measurements };
}

export function meterOf({ bytes }: SharedJob, thread: number): Meter {
  return (count) => {
    bytes[thread] = (bytes[thread] as number) + count;
  };
}
