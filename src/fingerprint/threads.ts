import { statSync } from "node:fs";
import { isProgressShown, progress } from "../core/progress.js";
import { type BytePath, pathText, systemPath } from "../node/byte-path.js";
import type { FileMeasurement, FingerprintRequest } from "./measurement.js";
import { type MeasuredBatch, measureBatch, meterOf, type SharedJob, takeBatch } from "./shared-job.js";
import { FILES_FOR_A_THREAD, noWorkersYet, type Workers } from "./workers.js";

export interface FingerprintProgress {
  /** How many files are finished. */
  files: number;
  totalFiles: number;
  /** How many bytes are read. */
  bytes: number;
  /** The size of all the files. Missing for a large tree, where adding it up would take too long. */
  totalBytes?: number;
}

interface Options extends Partial<Pick<SharedJob, "named">> {
  /** Threads that were already started while the files were being listed. */
  readonly workers?: Workers;
  readonly onProgress?: (progress: FingerprintProgress) => void;
}

const TICK_MS = 50;

/** Measures files in the order given. This thread works too, so a small job starts no other. */
export async function measureFiles(
  paths: readonly BytePath[],
  request: FingerprintRequest,
  { named = new Set(), workers = noWorkersYet(), onProgress }: Options = {},
): Promise<{ measurements: FileMeasurement[]; threads: number }> {
  progress.step("Hashing", paths.length === 1 ? pathText(paths[0] as BytePath) : undefined);
  const sized = paths.length < FILES_FOR_A_THREAD && (paths.length > 1 || onProgress);
  const totalBytes = sized ? paths.reduce((sum, path) => sum + sizeOf(path), 0) : undefined;
  const threads = workers.prepareFor(paths.length, totalBytes);
  const memory = (size: number): ArrayBufferLike =>
    threads > 1 ? new SharedArrayBuffer(size) : new ArrayBuffer(size);
  const job: SharedJob = {
    paths,
    named,
    request,
    batchSize: Math.min(Math.ceil(paths.length / 256), 64),
    next: new Int32Array(memory(4)),
    bytes: new Float64Array(memory(8 * threads)),
  };

  const measurements = new Array<FileMeasurement>(paths.length);
  let files = 0;
  const keep = ({ start, measurements: batch }: MeasuredBatch): void => {
    for (const [index, measurement] of batch.entries()) measurements[start + index] = measurement;
    files += batch.length;
  };
  const tell = (): void => {
    const bytes = job.bytes.reduce((a, b) => a + b);
    onProgress?.({ files, totalFiles: paths.length, bytes, totalBytes });
    progress.count("files", files, paths.length, totalBytes ? bytes / totalBytes : undefined);
  };
  const [count, timeToTell, timeToYield] = [meterOf(job, 0), ticker(), ticker()];
  const meter = (bytes: number): void => {
    count(bytes);
    if ((onProgress || isProgressShown()) && timeToTell()) tell();
  };

  progress.count("files", 0, paths.length);
  workers.start(job, keep);
  try {
    for (let batch = takeBatch(job, meter); batch; batch = takeBatch(job, meter)) {
      keep(batch);
      // Lets in the other threads' results, and whatever else the caller's program is waiting for.
      if (timeToYield()) await new Promise(setImmediate);
    }
    while (files < paths.length && workers.running()) {
      await workers.news(TICK_MS);
      if (timeToTell()) tell();
    }
  } finally {
    workers.stop();
  }
  // Measure whatever a failed thread took and did not finish.
  for (let index = 0; files < paths.length; index++) {
    if (!measurements[index]) keep(measureBatch(job, index, index + 1, meter));
  }
  tell();
  return { measurements, threads };
}

function sizeOf(path: BytePath): number {
  try {
    return statSync(systemPath(path)).size;
  } catch {
    // Opening it will say what is wrong.
    return 0;
  }
}

/** Returns a function that is true at most once every `TICK_MS`. */
function ticker(): () => boolean {
  let last = Date.now();
  return () => {
    const now = Date.now();
    if (now - last < TICK_MS) return false;
    last = now;
    return true;
  };
}
