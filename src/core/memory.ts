import { type CorimkitError, failure, type Place } from "./findings.js";
import { host } from "./host.js";
import { progress } from "./progress.js";

const MiB = 1024 * 1024;

let size: number | undefined;

/** A program cannot recover from a full heap, and Node gives up on one that is fuller than this. */
export function usableMemory(): number {
  size ??= host.heap.size();
  return size * 0.8;
}

export function tooLargeForMemory(fix = "split it"): string {
  return host.heap.tooLarge(fix);
}

export function outOfMemory(place: Place, fix?: string): CorimkitError {
  return failure("limit-size", tooLargeForMemory(fix), place);
}

const PIECE_SIZE = 64;

/** Refuses text that would fill the heap. A parser makes one piece of string for each `mark`, and cannot be stopped. */
export function requireRoomForPieces(text: string, mark: RegExp, file: string): void {
  if (text.length < MiB) return;
  for (let room = usableMemory() / PIECE_SIZE; mark.test(text); room--) {
    if (room < 0) throw outOfMemory({ file });
  }
}

const used = (): number => host.heap.used();

/** If there seems to be no room, this collects the garbage and looks again. */
export function hasRoomFor(bytes: number): boolean {
  if (used() + bytes <= usableMemory()) return true;
  if (bytes > usableMemory()) return false;
  host.heap.collect();
  return used() + bytes <= usableMemory();
}

let calls = 0;
/** A collection is slow, so the heap may grow a little after one. */
let nextLook = 0;

/** For each step of a loop that keeps something. Now and then it looks at the heap, and keeps progress moving. */
export function watchMemory(file?: string, fix?: string): void {
  if ((++calls & 0x1fff) !== 0) return;
  progress.pulse();
  if (used() <= Math.max(nextLook, usableMemory())) return;
  if (!hasRoomFor(0)) throw outOfMemory(file ? { file } : {}, fix);
  nextLook = used() + usableMemory() / 16;
}
