import { fstatSync } from "node:fs";
import { isProgressShown, progress } from "../core/progress.js";
import { fill } from "./read.js";

// Small enough to stay in the processor's cache between the read and the hash.
export const CHUNK_SIZE = 256 * 1024;

/** malloc starts a block this large 16 bytes into a page, where AMD's Zen copies at a third of its speed. */
export function newChunk(): Buffer {
  const nextCacheLine = 48;
  return Buffer.allocUnsafe(nextCacheLine + CHUNK_SIZE).subarray(nextCacheLine);
}

/** Reads to the end through one buffer, and returns the count. A chunk is valid only during its call. */
export function readChunks(descriptor: number, buffer: Buffer, use: (chunk: Buffer) => void): number {
  let size = 0;
  for (let count = buffer.length; count === buffer.length; size += count) {
    count = fill(descriptor, buffer);
    use(buffer.subarray(0, count));
    if (isProgressShown() && count === buffer.length)
      progress.bytes(size + count, fstatSync(descriptor).size);
  }
  return size;
}
