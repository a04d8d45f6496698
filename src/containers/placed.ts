import type { Extent, Literal, Source } from "./source.js";

/** The limit on gaps. Hashing them takes time, though no memory. Any 32-bit address space is within it. */
export const MOST_GAP_GIB = 8;
export const MOST_GAP_BYTES: number = MOST_GAP_GIB * 2 ** 30;

/** A range of one source, and the position `start` that it gets in a new one. */
export interface PlacedRun extends Required<Extent> {
  readonly start: number;
  /** If set, these bytes are used in place of the source's. */
  readonly bytes?: Uint8Array;
}

/** A source of `size` bytes: the runs, which are sorted and do not overlap, and `fill` everywhere else. */
export function placed(source: Source, runs: readonly PlacedRun[], size: number, fill = 0): Source {
  return {
    size,
    sequential: source.sequential,
    readInto(target, start) {
      const end = start + target.length;
      let done = 0;
      for (let index = firstEndingAfter(runs, start); index < runs.length; index++) {
        const run = runs[index] as PlacedRun;
        if (run.start >= end) break;
        const [from, to] = [Math.max(run.start, start), Math.min(run.start + run.length, end)];
        target.fill(fill, done, from - start);
        done = to - start;
        if (run.bytes) target.set(run.bytes.subarray(from - run.start, to - run.start), from - start);
        else source.readInto(target.subarray(from - start, done), run.offset + from - run.start);
      }
      target.fill(fill, done);
    },
  };
}

function firstEndingAfter(runs: readonly PlacedRun[], position: number): number {
  let [low, high] = [0, runs.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const { start, length } = runs[middle] as PlacedRun;
    if (start + length > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Lays extents end to end. One with neither an offset nor bytes becomes a gap. */
export function runsOf(extents: readonly (Extent & Partial<Literal>)[]): { runs: PlacedRun[]; size: number } {
  const runs: PlacedRun[] = [];
  let size = 0;
  for (const { offset, length, bytes } of extents) {
    if (length > 0 && (bytes || offset !== undefined))
      runs.push({ start: size, offset: offset ?? 0, length, bytes });
    size += length;
  }
  return { runs, size };
}

export function joined(source: Source, extents: readonly Extent[]): Source {
  const { runs, size } = runsOf(extents);
  return placed(source, runs, size);
}

export function slice(source: Source, offset: number, size: number): Source {
  return {
    size,
    sequential: source.sequential,
    readInto: (target, at) => source.readInto(target, offset + at),
  };
}
