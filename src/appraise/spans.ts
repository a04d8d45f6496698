import { FEW } from "./long-lists.js";

/** A part of a list, which is not copied. The list may grow, but what it holds stays in place. */
export interface Span<T> {
  readonly items: readonly T[];
  readonly from: number;
  readonly to: number;
}

export function whole<T>(items: readonly T[]): Span<T> {
  return { items, from: 0, to: items.length };
}

export function sizeOf(spans: readonly Span<unknown>[]): number {
  return spans.reduce((sum, { from, to }) => sum + to - from, 0);
}

export function smallest<T>(choices: readonly (readonly Span<T>[])[]): readonly Span<T>[] {
  return choices.reduce((best, spans) => (sizeOf(spans) < sizeOf(best) ? spans : best));
}

/** Walks spans repeatedly, and jumps over the items that are done. An item that is done must stay done. */
export class Sweep<T> {
  private skips: Map<readonly T[], Map<number, number>> | undefined;

  constructor(private readonly isDone: (item: T) => boolean) {}

  *through(spans: readonly Span<T>[]): Generator<T> {
    for (const span of spans) {
      for (let at = this.next(span, span.from); at < span.to; at = this.next(span, at + 1)) {
        yield span.items[at] as T;
      }
    }
  }

  private next({ items, to }: Span<T>, start: number): number {
    const skips = items.length > FEW ? this.skipsIn(items) : undefined;
    const passed: number[] = [];
    let at = start;
    for (; at < to && this.isDone(items[at] as T); at = skips?.get(at) ?? at + 1) passed.push(at);
    for (const index of passed) skips?.set(index, at);
    return at;
  }

  private skipsIn(items: readonly T[]): Map<number, number> {
    this.skips ??= new Map();
    const skips = this.skips.get(items) ?? new Map();
    this.skips.set(items, skips);
    return skips;
  }
}

interface Run<T> {
  readonly positions: readonly number[];
  readonly items: readonly T[];
}

/** Items sorted by a number. They are kept in sorted runs of halving lengths, so adding and searching can alternate. */
export class Ordered<T> {
  private readonly runs: Run<T>[] = [];

  add(fresh: readonly (readonly [number, T])[]): void {
    if (fresh.length === 0) return;
    let pairs = [...fresh];
    while ((this.runs.at(-1)?.items.length ?? Infinity) <= 2 * pairs.length) {
      const { positions, items } = this.runs.pop() as Run<T>;
      pairs = positions.map((position, at): readonly [number, T] => [position, items[at] as T]).concat(pairs);
    }
    pairs.sort(([a], [b]) => (a === b ? 0 : a - b));
    this.runs.push({ positions: pairs.map(([position]) => position), items: pairs.map(([, item]) => item) });
  }

  /** The items from `low` to `high`, both included. */
  between(low: number, high: number): Span<T>[] {
    return this.runs.map(({ positions, items }) => {
      const from = firstWhere(0, items.length, (at) => (positions[at] as number) >= low);
      return { items, from, to: firstWhere(from, items.length, (at) => (positions[at] as number) > high) };
    });
  }

  /** The nearest items on either side of a number. */
  around(wanted: number): Span<T>[] {
    return this.runs.map(({ positions, items }) => {
      const next = firstWhere(0, items.length, (at) => (positions[at] as number) >= wanted);
      return { items, from: Math.max(0, next - 1), to: Math.min(items.length, next + 1) };
    });
  }
}

/** A binary search for the first index from `from` at which `holds` is true. It returns `to` if there is none. */
export function firstWhere(from: number, to: number, holds: (index: number) => boolean): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
