import type { Source } from "../../containers/source.js";
import { digestSize } from "../../core/digests.js";
import { type BlockDigests, dataDigests, digestsAbove, type VerityTree } from "./tree.js";

/** One level of the tree, whose blocks several threads compute, each taking the next one when it is free. */
export interface SharedLevel {
  readonly tree: VerityTree;
  readonly descriptor: number;
  readonly level: number;
  /** The first block that no thread has taken. */
  readonly next: Int32Array;
  /** For each block, 1 once its digest is in `digests`. */
  readonly done: Uint8Array;
  readonly digests: SharedArrayBuffer;
}

/** Computes blocks until all are taken, and returns the digests of the level. */
export function workOn({ tree, level, next, done, digests }: SharedLevel, source: Source): BlockDigests {
  const compute = digestsAbove(tree, dataDigests(tree, source), 0, level);
  const [bytes, size] = [Buffer.from(digests), digestSize(tree.algorithm)];
  for (let index = Atomics.add(next, 0, 1); index < done.length; index = Atomics.add(next, 0, 1)) {
    bytes.write(compute(index), index * size, "latin1");
    Atomics.store(done, index, 1);
  }
  // A block that another thread has not finished is computed again, so no thread ever waits for another.
  return (index) =>
    Atomics.load(done, index) ? bytes.toString("latin1", index * size, (index + 1) * size) : compute(index);
}
