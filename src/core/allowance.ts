import { failure, type Place } from "./findings.js";
import { limits } from "./limits.js";

const MiB = 1024 * 1024;

/**
 * A limit on what a file of `size` bytes may turn into. It grows with the file, so a large file is not refused for being
 * large, and a small one cannot cost as much as a large one. Raising `maxSize` above its default lifts it.
 */
export function allowance(perMiB: number, size: number, maxSize: number = limits.size): number {
  return maxSize > limits.size ? Infinity : Math.floor(perMiB * Math.max(1, size / MiB));
}

export const liftAllowance = "split it or, if you trust it, pass --max-size 512MiB";

export function requireFewTags(count: number, size: number, maxSize: number, place: Place): void {
  const most = allowance(limits.tags, size, maxSize);
  if (count <= most) return;
  const message = `this holds more than ${most} tags, the limit for a file of its size; ${liftAllowance}`;
  throw failure("limit-count", message, place);
}
