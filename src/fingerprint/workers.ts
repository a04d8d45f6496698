import type { Worker } from "node:worker_threads";
import type { Batch, SharedJob } from "./shared-job.js";

/** A thread takes about as long to start as this much work takes. */
export const FILES_FOR_A_THREAD = 3000;
const BYTES_FOR_A_THREAD = 64 << 20;
const MOST_THREADS = 8;

/** The threads of one job, besides the calling one. */
export interface Workers {
  /** Starts as many as this much work is worth, and returns the count of all threads. The work may still grow. */
  prepareFor(files: number, bytes?: number): number;
  start(job: SharedJob, keep: (batch: Batch) => void): void;
  running(): boolean;
  /** Waits for a result, for the end of a thread, or until the time is up. */
  news(milliseconds: number): Promise<void>;
  stop(): void;
}

/** A thread that cannot start, as when another bundler has left its file behind, only leaves more work for the caller. */
export function noWorkersYet(): Workers {
  const running = new Set<Worker>();
  let threads = 1;
  let cores: number | undefined;
  let wake: (() => void) | undefined;

  function add(): void {
    const worker = newWorker(threads++);
    if (!worker) return;
    running.add(worker);
    // Only a job keeps the process alive, so one that never starts leaves nothing behind.
    worker.unref();
    worker.on("error", () => wake?.());
    worker.on("exit", () => {
      running.delete(worker);
      wake?.();
    });
  }

  return {
    prepareFor(files, bytes = 0) {
      const worthwhile = Math.min(
        1 + Math.floor(files / FILES_FOR_A_THREAD + bytes / BYTES_FOR_A_THREAD),
        files,
      );
      if (worthwhile <= threads) return threads;
      cores ??= process.getBuiltinModule("node:os").availableParallelism();
      while (threads < Math.min(worthwhile, cores, MOST_THREADS)) add();
      return threads;
    },
    start(job, keep) {
      for (const worker of running) {
        worker.on("message", (batch: string) => {
          keep(JSON.parse(batch));
          wake?.();
        });
        worker.ref();
        worker.postMessage(job);
      }
    },
    running: () => running.size > 0,
    news: (milliseconds) =>
      new Promise((resolve) => {
        wake = resolve;
        setTimeout(resolve, milliseconds).unref();
      }),
    stop() {
      for (const worker of running) void worker.terminate();
    },
  };
}

function newWorker(thread: number): Worker | undefined {
  try {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const entry = new URL("./fingerprint-worker.js", import.meta.url);
    // It needs none of the program's flags, and piping its output would open this thread's as streams.
    return new Worker(entry, { workerData: thread, execArgv: [], env: {}, stdout: true, stderr: true });
  } catch {
    return undefined;
  }
}
