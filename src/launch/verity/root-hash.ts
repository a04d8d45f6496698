import type { Worker } from "node:worker_threads";
import { latin1Bytes } from "../../core/bytes.js";
import { digestSize } from "../../core/digests.js";
import type { OpenInput } from "../inputs.js";
import { type SharedLevel, workOn } from "./shared-level.js";
import { dataDigests, digestsAbove, levelSizes, type Tree } from "./tree.js";

/** A thread takes about as long to start as hashing this much takes. */
const BYTES_FOR_A_THREAD = 64 << 20;
const MOST_THREADS = 8;
/** A thread takes at least this much of the data at a time. */
const LEAST_SHARE = 256 << 10;

export function rootHash(tree: Tree, { source, descriptor }: OpenInput): Uint8Array {
  const sizes = levelSizes(tree);
  const top = sizes.length - 1;
  const threads = threadsFor(source.size);
  if (descriptor === undefined || threads === 1) {
    return latin1Bytes(digestsAbove(tree, dataDigests(tree, source), 0, top)(0));
  }
  const level = sizes.findIndex((blocks) => source.size / blocks >= LEAST_SHARE);
  const blocks = sizes[level] as number;
  const shared: SharedLevel = {
    tree,
    descriptor,
    level,
    next: new Int32Array(new SharedArrayBuffer(4)),
    done: new Uint8Array(new SharedArrayBuffer(blocks)),
    digests: new SharedArrayBuffer(blocks * digestSize(tree.algorithm)),
  };
  const workers = Array.from({ length: threads - 1 }, () => startWorker(shared));
  try {
    return latin1Bytes(digestsAbove(tree, workOn(shared, source), level, top)(0));
  } finally {
    for (const worker of workers) void worker?.terminate();
  }
}

function threadsFor(bytes: number): number {
  const worthwhile = Math.min(1 + Math.floor(bytes / BYTES_FOR_A_THREAD), MOST_THREADS);
  return worthwhile === 1
    ? 1
    : Math.min(worthwhile, process.getBuiltinModule("node:os").availableParallelism());
}

/** A thread that cannot start, or that fails, only leaves more work for the calling one. */
function startWorker(workerData: SharedLevel): Worker | undefined {
  try {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const entry = new URL("./verity-worker.js", import.meta.url);
    return new Worker(entry, { workerData, execArgv: [], env: {}, stdout: true, stderr: true }).on(
      "error",
      () => {},
    );
  } catch {
    return undefined;
  }
}
