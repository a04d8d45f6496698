import { failure, type Position } from "../core/findings.js";
import type { ContainerPart, Memory } from "./container.js";
import { placed } from "./placed.js";
import { InvalidFormat, type Source } from "./source.js";

/** Each run takes memory. A 64 MiB image reaches this limit only if none of its 16-byte records are adjacent. */
const MOST_RUNS = 1 << 22;

/** What erased flash holds. */
export const ERASED = 0xff;

/** Consecutive bytes that a file loads. `start` is their address, and `at` the line or offset of their first record. */
export interface LoadedRun {
  start: number;
  readonly offset: number;
  length: number;
  readonly at: number;
}

export function addressText(address: number | bigint): string {
  return `0x${address.toString(16).padStart(8, "0")}`;
}

/** Sorts what the records of a file load, and refuses an address that is written twice. */
export function memoryOf(runs: LoadedRun[], data: Source, unit: "line" | "offset"): Memory {
  const first = runs.sort((a, b) => a.start - b.start)[0];
  if (!first) throw failure("empty", "the file has no data record, so it has no image; check the build");
  const base = first.start;
  let before: LoadedRun | undefined;
  for (const run of runs) {
    run.start -= base;
    if (before && before.start + before.length > run.start) {
      const [earlier, later] = [Math.min(before.at, run.at), Math.max(before.at, run.at)];
      const other = unit === "line" ? `the records from line ${earlier} on` : `the block at byte ${earlier}`;
      throw failure(
        "invalid-format",
        `the data that starts here overlaps ${other} at the address ${addressText(base + run.start)}; write each address once`,
        { [unit]: later },
      );
    }
    before = run;
  }
  const { start, length } = before as LoadedRun;
  return { base: BigInt(base), runs, size: start + length, data };
}

export function addRun(runs: LoadedRun[], run: LoadedRun, position: Position): void {
  if (runs.push(run) <= MOST_RUNS) return;
  throw failure(
    "limit-count",
    `the image is in more than ${MOST_RUNS} pieces; convert it to a binary file`,
    position,
  );
}

export function refuseBeyond32Bits(address: number, length: number, position: Position): void {
  if (address + length <= 2 ** 32) return;
  throw new InvalidFormat(`the data at ${addressText(address)} runs past the last address`, position);
}

export function gapBytesOf(memory: Memory): number {
  return memory.runs.reduce((rest, { length }) => rest - length, memory.size);
}

/** The flat image: every byte from the lowest address to the highest, with `fill` in the gaps. */
export function flatSource(memory: Memory, fill = 0): Source {
  return placed(memory.data, memory.runs, memory.size, fill);
}

/** The stretches of addresses that have no gap, each at its distance from the base. */
export function regionsOf({ runs }: Memory): { start: number; length: number }[] {
  const regions: { start: number; length: number }[] = [];
  for (const { start, length } of runs) {
    const last = regions.at(-1);
    if (last && last.start + last.length === start) last.length += length;
    else regions.push({ start, length });
  }
  return regions;
}

export function memoryParts(memory: Memory): ContainerPart[] {
  return regionsOf(memory).map(({ start, length }, index) => ({
    name: `region ${index + 1}`,
    size: length,
    address: memory.base + BigInt(start),
  }));
}
