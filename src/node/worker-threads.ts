import type { Worker } from "node:worker_threads";

// Few runs need a thread, so node:os and node:worker_threads are loaded only when one does.

/** Starting a thread takes about as long as hashing this many bytes. */
export const BYTES_FOR_A_THREAD: number = 64 << 20;
const MOST_THREADS = 8;

/** How many threads to use, including the calling one, for work that could keep `wanted` busy. */
export function usableThreads(wanted: number): number {
  if (wanted <= 1) return 1;
  return Math.min(wanted, MOST_THREADS, process.getBuiltinModule("node:os").availableParallelism());
}

/**
 * Starts a thread, or returns undefined if that is not possible. `entry` is a function because `import.meta.url` may
 * be missing in a program that has bundled corimkit again. An error in the thread only ends that thread.
 */
export function startWorker(entry: () => URL, workerData: unknown): Worker | undefined {
  try {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    // It needs none of the program's flags, and piping its output would open this thread's as streams.
    const worker = new Worker(entry(), { workerData, execArgv: [], env: {}, stdout: true, stderr: true });
    return worker.on("error", () => {});
  } catch {
    return undefined;
  }
}
