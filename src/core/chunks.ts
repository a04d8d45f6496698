import { fill } from "./input.js";

/** Reads to the end through one buffer, and returns the count. A chunk is valid only during its call. */
export function readChunks(descriptor: number, buffer: Buffer, use: (chunk: Buffer) => void): number {
  let size = 0;
  for (let count = buffer.length; count === buffer.length; size += count) {
    count = fill(descriptor, buffer);
    use(buffer.subarray(0, count));
  }
  return size;
}
