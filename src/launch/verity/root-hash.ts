import { latin1Bytes } from "../../core/bytes.js";
import { digestSize } from "../../core/digests.js";
import { BYTES_FOR_A_THREAD, startWorker, usableThreads } from "../../node/worker-threads.js";
import type { OpenInput } from "../inputs.js";
import { type SharedLevel, workOn } from "./shared-level.js";
import { dataDigests, digestsAbove, levelSizes, type VerityTree } from "./tree.js";

/** A thread takes at least this much of the data at a time. */
const LEAST_SHARE = 256 << 10;

export function rootHash(tree: VerityTree, { source, descriptor }: OpenInput): Uint8Array {
  const sizes = levelSizes(tree);
  const top = sizes.length - 1;
  const threads = usableThreads(1 + Math.floor(source.size / BYTES_FOR_A_THREAD));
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
  // A thread that cannot start, or that fails, only leaves more work for the calling one.
  const workers = Array.from({ length: threads - 1 }, () =>
    startWorker(() => new URL("./verity-worker.js", import.meta.url), shared),
  );
  try {
    return latin1Bytes(digestsAbove(tree, workOn(shared, source), level, top)(0));
  } finally {
    for (const worker of workers) void worker?.terminate();
  }
}
