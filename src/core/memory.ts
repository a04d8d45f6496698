import { type CorimkitError, failure, type Place } from "./findings.js";

const MiB = 1024 * 1024;

/** Only a large input needs it, and loading it would slow the start of every command. */
const v8 = (): typeof import("node:v8") => process.getBuiltinModule("node:v8");

let size: number | undefined;

/** V8's own figure counts the young generation too, which holds nothing for long and differs between releases. */
function heapSize(): number {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const given = /.*--max[-_]old[-_]space[-_]size=(\d+)/s.exec(flags)?.[1];
  return Math.min(Number(given) * MiB || Infinity, v8().getHeapStatistics().heap_size_limit - 48 * MiB);
}

/** Node cannot recover from a full heap, and gives up on one that is fuller than this. */
export function usableMemory(): number {
  size ??= heapSize();
  return size * 0.8;
}

export function tooLargeForMemory(fix = "split it"): string {
  const heap = Math.round(heapSize() / MiB);
  return `too large to read within Node's limit of ${heap} MiB of memory; ${fix}, or raise the limit with NODE_OPTIONS=--max-old-space-size=${heap * 4}`;
}

export function outOfMemory(place: Place, fix?: string): CorimkitError {
  return failure("limit-size", tooLargeForMemory(fix), place);
}

const PIECE_SIZE = 64;

/** For a parser that joins a string from a piece for each `mark`, which cannot be watched while it does. */
export function requireRoomForPieces(text: string, mark: RegExp, file: string): void {
  if (text.length < MiB) return;
  for (let room = usableMemory() / PIECE_SIZE; mark.test(text); room--) {
    if (room < 0) throw outOfMemory({ file });
  }
}

/** Node offers its collector only to a context that is made while this flag is set. */
function collectGarbage(): void {
  if (globalThis.gc) return void globalThis.gc();
  v8().setFlagsFromString("--expose-gc");
  const collect = process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc") as
    | (() => void)
    | undefined;
  v8().setFlagsFromString("--no-expose-gc");
  collect?.();
}

const used = (): number => v8().getHeapStatistics().used_heap_size;

/** What is in use includes garbage, which is no reason to refuse a file. */
export function hasRoomFor(bytes: number): boolean {
  if (used() + bytes <= usableMemory()) return true;
  if (bytes > usableMemory()) return false;
  collectGarbage();
  return used() + bytes <= usableMemory();
}

let calls = 0;
/** A collection is slow, so the heap may grow a little after one. */
let nextLook = 0;

/** For each step of a loop that keeps something. It looks at the heap only now and then. */
export function watchMemory(file?: string, fix?: string): void {
  if ((++calls & 0x1fff) !== 0 || used() <= Math.max(nextLook, usableMemory())) return;
  if (!hasRoomFor(0)) throw outOfMemory(file ? { file } : {}, fix);
  nextLook = used() + usableMemory() / 16;
}
