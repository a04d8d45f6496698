import { bothSides, type Entry, groupBy, type Sides } from "./entries.js";
import { naturalKey } from "./versions.js";

export type Pair = Sides<Entry>;

/** A value that more entries than this have names no candidates, which keeps the work linear. */
const MOST_CANDIDATES = 16;

const measuring = ["digests", "integrity-registers", "raw-value", "version", "svn", "flags"];

interface Ranked {
  readonly entry: Entry;
  readonly values: readonly string[];
  /** 0 for the latest version. */
  readonly rank: number;
}

/**
 * Pairs the entries that have the rarest values in common, and then the rest from the latest version down.
 * Unless `related`, entries that measure different things stay unpaired.
 * The order of the entries has no say.
 */
export function bestMatches(
  sides: Sides<readonly Entry[]>,
  related: boolean,
  mayPair: (old: Entry, current: Entry) => boolean = () => true,
): Pair[] {
  const [[old], [current]] = sides;
  if (!old || !current) return [];
  if (related && sides.every(({ length }) => length === 1)) return [[old, current]];
  const ranked = bothSides(sides, rank);
  const [pairs, taken] = [[] as Pair[], new Set<Ranked>()];
  const pair = (a: Ranked, b: Ranked | undefined): void => {
    if (!b || taken.has(a) || taken.has(b) || !mayPair(a.entry, b.entry)) return;
    taken.add(a).add(b);
    pairs.push([a.entry, b.entry]);
  };
  const zipBy = (keyOf: (item: Ranked) => string | undefined): void => {
    const [olds, news] = bothSides(ranked, (side) =>
      groupBy(side, (item) => (taken.has(item) ? undefined : keyOf(item))),
    );
    for (const [key, items] of olds)
      for (const [at, item] of items.entries()) pair(item, news.get(key)?.[at]);
  };

  const holders = bothSides(ranked, holdersOfValues);
  for (const [, a, b] of candidates(ranked[0], holders)) pair(a, b);
  zipBy(
    ({ values }) =>
      values.filter((value) => holders.every((side) => side.has(value))).join("\n") || undefined,
  );
  zipBy(({ entry }) => Object.keys(entry.fields).sort().join("\n"));
  zipBy(({ entry }) =>
    related ? "" : [...new Set(Object.keys(entry.fields).map(stemOf))].sort().join("\n"),
  );
  // One that gained or lost a field beside what it measures.
  for (const stem of related ? [] : measuring) {
    zipBy(({ entry }) => (Object.keys(entry.fields).some((name) => stemOf(name) === stem) ? "" : undefined));
  }
  return pairs;
}

/** `digests` for `digests.sha-256`. */
function stemOf(field: string): string {
  return field.replace(/[.(].*/s, "");
}

function rank(entries: readonly Entry[]): Ranked[] {
  return entries
    .map((entry) => ({
      entry,
      key: `${naturalKey(`${entry.fields.version} ${entry.fields.svn}`)} ${entry.meaning}`,
    }))
    .sort((a, b) => (a.key < b.key ? 1 : -1))
    .map(({ entry }, rank) => ({ entry, rank, values: valuesOf(entry) }));
}

function valuesOf({ fields }: Entry): string[] {
  const telling = (value: string): boolean => value.length < 2000;
  return Object.keys(fields)
    .sort()
    .flatMap((name) =>
      (fields[name] ?? [])
        .slice(0, 64)
        .filter(telling)
        .map((value) => `${name}=${value}`),
    );
}

function holdersOfValues(side: readonly Ranked[]): Map<string, Ranked[]> {
  const holders = new Map<string, Ranked[]>();
  for (const item of side) {
    for (const value of item.values) if (!holders.get(value)?.push(item)) holders.set(value, [item]);
  }
  return holders;
}

/** The best first. */
function candidates(
  olds: readonly Ranked[],
  holders: Sides<Map<string, Ranked[]>>,
): [number, Ranked, Ranked][] {
  const found: [number, Ranked, Ranked][] = [];
  for (const old of olds) {
    const scores = new Map<Ranked, number>();
    for (const value of old.values) {
      const [own = [], others = []] = holders.map((side) => side.get(value));
      if (own.length > MOST_CANDIDATES || others.length > MOST_CANDIDATES) continue;
      for (const other of others)
        scores.set(other, (scores.get(other) ?? 0) + 1 / (own.length + others.length));
    }
    for (const [other, score] of scores) found.push([score, old, other]);
  }
  return found.sort(([x, a, b], [y, c, d]) => y - x || a.rank + b.rank - c.rank - d.rank);
}
