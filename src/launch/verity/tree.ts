import { hash } from "node:crypto";
import type { Source } from "../../containers/source.js";
import { digestSize, type MeasuringAlgorithm } from "../../core/digests.js";
import { CHUNK_SIZE } from "../../node/chunks.js";

/** A dm-verity hash tree of format 1, in which the salt comes before each block. */
export interface VerityTree {
  readonly algorithm: MeasuringAlgorithm;
  readonly salt: Uint8Array;
  readonly dataBlockSize: number;
  readonly hashBlockSize: number;
  readonly dataBlocks: number;
}

/** Gives the digest of a block, with one character for each byte: Node makes a string far faster than a Buffer. */
export type BlockDigests = (index: number) => string;

export const MOST_SALT = 256;

/** How many digests a hash block holds. A digest's room is rounded up to a power of two. */
function fanOut({ algorithm, hashBlockSize }: VerityTree): number {
  return hashBlockSize / 2 ** Math.ceil(Math.log2(digestSize(algorithm)));
}

/** How many blocks each level has, from the data at level 0 to the one block at the top. */
export function levelSizes(tree: VerityTree): number[] {
  const sizes = [tree.dataBlocks];
  for (let size = tree.dataBlocks; size > 1; sizes.push(size)) size = Math.ceil(size / fanOut(tree));
  return sizes;
}

/** The digests of the data blocks. It reads ahead, so they should be asked for in order. */
export function dataDigests(
  { algorithm, salt, dataBlockSize, dataBlocks }: VerityTree,
  source: Source,
): BlockDigests {
  const name = algorithm.replace("-", "");
  const perChunk = Math.ceil(CHUNK_SIZE / dataBlockSize);
  // The 48 more bytes align the chunk, as in `newChunk`.
  const start = MOST_SALT + 48;
  const buffer = Buffer.allocUnsafe(start + perChunk * dataBlockSize);
  const salted = Array.from({ length: perChunk }, (_, slot) =>
    buffer.subarray(start + slot * dataBlockSize - salt.length, start + (slot + 1) * dataBlockSize),
  );
  let [first, next] = [0, -1];
  return (index) => {
    if (index !== next || index - first === perChunk) {
      first = index;
      const length = Math.min(perChunk, dataBlocks - first) * dataBlockSize;
      source.readInto(buffer.subarray(start, start + length), first * dataBlockSize);
    }
    next = index + 1;
    // The salt overwrites the end of the block before, which is hashed already. That saves copying each block.
    const block = salted[index - first] as Buffer;
    block.set(salt);
    return hash(name, block, "binary");
  };
}

/**
 * Computes the digests of level `to` from those of level `from`. It keeps only one block in memory for each level
 * between them.
 */
export function digestsAbove(
  tree: VerityTree,
  digests: BlockDigests,
  from: number,
  to: number,
): BlockDigests {
  const { salt, hashBlockSize } = tree;
  const [name, perBlock] = [tree.algorithm.replace("-", ""), fanOut(tree)];
  const levelUp = (below: BlockDigests, sizeBelow: number): BlockDigests => {
    const block = Buffer.alloc(salt.length + hashBlockSize);
    block.set(salt);
    return (index) => {
      block.fill(0, salt.length);
      for (let slot = 0; slot < Math.min(perBlock, sizeBelow - index * perBlock); slot++) {
        block.write(
          below(index * perBlock + slot),
          salt.length + (slot * hashBlockSize) / perBlock,
          "latin1",
        );
      }
      return hash(name, block, "binary");
    };
  };
  return levelSizes(tree).slice(from, to).reduce(levelUp, digests);
}
