import type { Worker } from "node:worker_threads";
import { BYTES_FOR_A_THREAD, startWorker, usableThreads } from "../node/worker-threads.js";
import type { MeasuredBatch, SharedJob } from "./shared-job.js";

/** Starting a thread takes about as long as hashing this many small files. */
export const FILES_FOR_A_THREAD = 3000;

/** The threads of one job, besides the calling one. */
export interface Workers {
  /**
   * Starts as many threads as this much work justifies. It may be called again as more files are found. Returns the
   * number of threads, including the calling one.
   */
  prepareFor(files: number, bytes?: number): number;
  start(job: SharedJob, keep: (batch: MeasuredBatch) => void): void;
  running(): boolean;
  /** Waits for a result, for the end of a thread, or until the time is up. */
  news(milliseconds: number): Promise<void>;
  stop(): void;
}

/** An empty pool. If a thread cannot start or fails, the calling thread does its share of the work. */
export function noWorkersYet(): Workers {
  const running = new Set<Worker>();
  let threads = 1;
  let wake: (() => void) | undefined;

  function add(): void {
    const worker = startWorker(() => new URL("./fingerprint-worker.js", import.meta.url), threads++);
    if (!worker) return;
    running.add(worker);
    // The thread keeps the process alive only once it has a job, so a job that never starts cannot hang the process.
    worker.unref();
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
      for (const usable = usableThreads(worthwhile); threads < usable; ) add();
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
