import type { TextFields } from "../../manifest/statements/statement.js";
import { groupBy, remembered } from "../grouping.js";
import type { DiffEntry } from "./entries.js";
import { bothSides, type Sides } from "./sides.js";
import { naturalKey } from "./versions.js";

export type Pair = Sides<DiffEntry>;

/** A value that more entries than this have is too common to suggest pairs. That keeps the work linear. */
const MOST_HOLDERS = 16;
/** Only so many values of a field are looked at, and only those below this length. */
const [MOST_VALUES, LONG_VALUE] = [64, 2000];

const measuring = ["digests", "integrity-registers", "raw-value", "version", "svn", "flags"];

interface Ranked {
  readonly entry: DiffEntry;
  /** 0 for the latest version. */
  readonly rank: number;
  isPaired: boolean;
}

/** A value of a field that occurs on both sides. */
interface SharedValue {
  readonly id: number;
  oldHolders: number;
  readonly newHolders: Ranked[];
}

/**
 * Pairs the entries that have the rarest values in common, and then the rest from the latest version down.
 * Unless `related`, entries that measure different things stay unpaired.
 * The result does not depend on the order of the entries.
 */
export function bestMatches(
  sides: Sides<readonly DiffEntry[]>,
  related: boolean,
  mayPair: (old: DiffEntry, current: DiffEntry) => boolean = () => true,
): Pair[] {
  const [[old], [current]] = sides;
  if (!old || !current) return [];
  if (related && sides.every(({ length }) => length === 1)) return [[old, current]];
  const ranked = bothSides(sides, rank);
  const pairs: Pair[] = [];
  const pair = (a: Ranked, b: Ranked | undefined): void => {
    if (!b || a.isPaired || b.isPaired || !mayPair(a.entry, b.entry)) return;
    a.isPaired = b.isPaired = true;
    pairs.push([a.entry, b.entry]);
  };
  const zipBy = (keyOf: (item: Ranked) => string | undefined): void => {
    const [olds, news] = bothSides(ranked, (side) =>
      groupBy(side, (item) => (item.isPaired ? undefined : keyOf(item))),
    );
    for (const [key, items] of olds)
      for (const [at, item] of items.entries()) pair(item, news.get(key)?.[at]);
  };

  const sharedBy = sharedValues(ranked);
  pairByRareValues(ranked, sharedBy, pair);
  zipBy(
    (item) =>
      sharedBy(item)
        .map(({ id }) => id)
        .join() || undefined,
  );
  zipBy(({ entry }) => Object.keys(entry.fields).sort().join("\n"));
  zipBy(({ entry }) =>
    related ? "" : [...new Set(Object.keys(entry.fields).map(stemOf))].sort().join("\n"),
  );
  // Last, entries that measure the same kind of thing, but gained or lost some other field.
  for (const stem of related ? [] : measuring) {
    zipBy(({ entry }) => (Object.keys(entry.fields).some((name) => stemOf(name) === stem) ? "" : undefined));
  }
  return pairs;
}

/** `digests` for `digests.sha-256`. */
function stemOf(field: string): string {
  return field.replace(/[.(].*/s, "");
}

function rank(entries: readonly DiffEntry[]): Ranked[] {
  const sortKeyOf = remembered(naturalKey);
  const keys = entries.map(({ fields }) => sortKeyOf(`${fields.version} ${fields.svn} `));
  const isEarlier = (a: number, b: number): boolean =>
    keys[a] === keys[b]
      ? (entries[a] as DiffEntry).meaning.text < (entries[b] as DiffEntry).meaning.text
      : (keys[a] as string) < (keys[b] as string);
  return entries
    .map((_, index) => index)
    .sort((a, b) => (isEarlier(a, b) ? 1 : -1))
    .map((index, rank) => ({ entry: entries[index] as DiffEntry, rank, isPaired: false }));
}

function forEachValue(fields: TextFields, visit: (name: string, value: string) => void): void {
  for (const name of Object.keys(fields).sort()) {
    const values = fields[name] ?? [];
    for (const value of values.length > MOST_VALUES ? values.slice(0, MOST_VALUES) : values) {
      if (value.length < LONG_VALUE) visit(name, value);
    }
  }
}

/** Returns a function that lists those values of an entry which occur on both sides. */
function sharedValues([olds, news]: Sides<readonly Ranked[]>): (item: Ranked) => SharedValue[] {
  // A value is a bare count until the new side has it too, since most values of changed entries are on one side only.
  const valuesOf = remembered((_field: string) => new Map<string, SharedValue | number>());
  for (const { entry } of olds) {
    forEachValue(entry.fields, (name, value) => {
      const values = valuesOf(name);
      values.set(value, Number(values.get(value) ?? 0) + 1);
    });
  }
  let count = 0;
  for (const item of news) {
    forEachValue(item.entry.fields, (name, value) => {
      const known = valuesOf(name).get(value);
      if (typeof known === "object") known.newHolders.push(item);
      else if (known) valuesOf(name).set(value, { id: count++, oldHolders: known, newHolders: [item] });
    });
  }
  return ({ entry }) => {
    const shared: SharedValue[] = [];
    forEachValue(entry.fields, (name, value) => {
      const known = valuesOf(name).get(value);
      if (typeof known === "object") shared.push(known);
    });
    return shared;
  };
}

/** Offers each two entries with a rare value in common to `pair`, those with the rarest values first. */
function pairByRareValues(
  [olds, news]: Sides<readonly Ranked[]>,
  sharedBy: (item: Ranked) => SharedValue[],
  pair: (old: Ranked, current: Ranked | undefined) => void,
): void {
  // There may be millions of candidates, so each is one number that holds both ranks.
  const byScore = new Map<number, number[]>();
  for (const old of olds) {
    const scores = new Map<number, number>();
    for (const { oldHolders, newHolders } of sharedBy(old)) {
      if (oldHolders > MOST_HOLDERS || newHolders.length > MOST_HOLDERS) continue;
      const weight = 1 / (oldHolders + newHolders.length);
      for (const { rank } of newHolders) scores.set(rank, (scores.get(rank) ?? 0) + weight);
    }
    for (const [rank, score] of scores) {
      const candidate = (old.rank + rank) * olds.length + old.rank;
      if (!byScore.get(score)?.push(candidate)) byScore.set(score, [candidate]);
    }
  }
  for (const [, candidates] of [...byScore].sort(([a], [b]) => b - a)) {
    // This sorts by the sum of the ranks, and then by the old rank.
    for (const candidate of Float64Array.from(candidates).sort()) {
      const oldRank = candidate % olds.length;
      pair(olds[oldRank] as Ranked, news[(candidate - oldRank) / olds.length - oldRank]);
    }
  }
}
