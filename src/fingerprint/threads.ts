import { statSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { type BytePath, systemPath } from "./byte-path.js";
import type { Measurement, Request } from "./measurement.js";
import { type Batch, measureAt, meterOf, type SharedJob, takeBatch } from "./shared-job.js";

export interface FingerprintProgress {
  /** How many files are finished. */
  files: number;
  totalFiles: number;
  /** How many bytes are read. */
  bytes: number;
  /** Missing for a large tree, where finding it would take a good part of the time. */
  totalBytes?: number;
}

/** A thread takes about as long to start as this much work takes. */
const [FILES_FOR_A_THREAD, BYTES_FOR_A_THREAD] = [3000, 64 << 20];
const MOST_THREADS = 8;
const TICK_MS = 50;

/** Measures files in the order given. This thread works too, so a small job starts no other. */
export async function measureFiles(
  paths: readonly BytePath[],
  named: ReadonlySet<BytePath>,
  request: Request,
  onProgress?: (progress: FingerprintProgress) => void,
): Promise<{ measurements: Measurement[]; threads: number }> {
  const sized = paths.length < FILES_FOR_A_THREAD && (paths.length > 1 || onProgress);
  const totalBytes = sized ? paths.reduce((sum, path) => sum + sizeOf(path), 0) : undefined;
  const threads = threadsFor(paths.length, totalBytes ?? 0);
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

  const measurements = new Array<Measurement>(paths.length);
  let files = 0;
  const keep = ({ start, measurements: batch }: Batch): void => {
    for (const [index, measurement] of batch.entries()) measurements[start + index] = measurement;
    files += batch.length;
  };
  const tell = (): void =>
    onProgress?.({ files, totalFiles: paths.length, bytes: job.bytes.reduce((a, b) => a + b), totalBytes });
  const [count, timeToTell, timeToYield] = [meterOf(job, 0), ticker(), ticker()];
  const meter = (bytes: number): void => {
    count(bytes);
    if (onProgress && timeToTell()) tell();
  };

  const workers = startWorkers(job, threads - 1, keep);
  try {
    for (let batch = takeBatch(job, meter); batch; batch = takeBatch(job, meter)) {
      keep(batch);
      // Lets in the other threads' results, and whatever else the caller's program is waiting for.
      if (timeToYield()) await new Promise(setImmediate);
    }
    while (files < paths.length && workers.running.size > 0) {
      await workers.news();
      if (timeToTell()) tell();
    }
  } finally {
    for (const worker of workers.running) void worker.terminate();
  }
  // What a thread took and did not finish.
  for (let index = 0; files < paths.length; index++) {
    if (!measurements[index]) keep({ start: index, measurements: [measureAt(job, index, meter)] });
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

function threadsFor(files: number, bytes: number): number {
  const worthwhile = Math.min(1 + Math.floor(files / FILES_FOR_A_THREAD + bytes / BYTES_FOR_A_THREAD), files);
  if (worthwhile < 2) return 1;
  return Math.min(worthwhile, process.getBuiltinModule("node:os").availableParallelism(), MOST_THREADS);
}

/** Says yes once in each tick. */
function ticker(): () => boolean {
  let last = Date.now();
  return () => {
    const now = Date.now();
    if (now - last < TICK_MS) return false;
    last = now;
    return true;
  };
}

interface Workers {
  readonly running: ReadonlySet<Worker>;
  /** Waits for a result or the end of a thread, for at most a tick. */
  news(): Promise<void>;
}

/** A thread that cannot start, as when another bundler has left its file behind, only leaves more work for this one. */
function startWorkers(job: SharedJob, count: number, keep: (batch: Batch) => void): Workers {
  const running = new Set<Worker>();
  let wake: (() => void) | undefined;
  for (let thread = 1; thread <= count; thread++) {
    const worker = startWorker(job, thread);
    if (!worker) break;
    running.add(worker);
    worker.on("message", (batch: string) => {
      keep(JSON.parse(batch));
      wake?.();
    });
    worker.on("error", () => wake?.());
    worker.on("exit", () => {
      running.delete(worker);
      wake?.();
    });
  }
  const news = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      setTimeout(resolve, TICK_MS).unref();
    });
  return { running, news };
}

function startWorker(job: SharedJob, thread: number): Worker | undefined {
  try {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const entry = new URL("./fingerprint-worker.js", import.meta.url);
    // It needs none of the program's flags, and piping its output would open this thread's as streams.
    return new Worker(entry, {
      workerData: { job, thread },
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
    });
  } catch {
    return undefined;
  }
}
