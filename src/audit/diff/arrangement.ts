import { type Fields, lineOf, type Statement } from "../reference-values/statement.js";
import { bothSides, type Entry, groupBy, type Sides } from "./entries.js";
import { identityOf } from "./pairing.js";

// Two manifests may have the same statements, and still differ in how those stand together.

type Entries = Sides<readonly Entry[]>;

/** Statements that stand for what differs in the arrangement of one scope, if anything does. */
export function rearranged(all: Entries): Sides<Statement> | undefined {
  const kind = all[0][0]?.statement.kind;
  if (kind === "conditional-endorsement-series") return reordered(all);
  return kind === "reference-values" ? recombined(all) : undefined;
}

/** The first entry of a series that matches is the one that counts. */
function reordered(all: Entries): Sides<Statement> | undefined {
  const kept = saidByBoth(all);
  const steps = (series: readonly Entry[]): Entry[][] => [
    ...groupBy(series, (e) => e.statement.position).values(),
  ];
  const series = bothSides(kept, (side) => triplesIn(side).filter((triple) => steps(triple).length > 1));
  return differing(
    series,
    "order",
    (triple) => steps(triple).map(meaningOf).join(" "),
    (triple) =>
      steps(triple)
        .map(([first]) => `{${lineOf(selectionOf(first?.fields ?? {}))}}`)
        .join(", then "),
  );
}

function selectionOf(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name.startsWith("selection")));
}

/**
 * Evidence must match one triple whole. So where triples are alternatives for the same components, it matters
 * which values stand together. Triples that were only split or merged have other shapes, and are passed over.
 */
function recombined(all: Entries): Sides<Statement> | undefined {
  if (all.some((side) => side.every(({ statement }) => statement.triple === side[0]?.statement.triple)))
    return;
  const kept = saidByBoth(all);
  const states = groupBy(new Map(kept[0].map((entry) => [entry.meaning, entry])).values(), identityOf);
  const hasAlternatives = (entry: Entry): boolean => (states.get(identityOf(entry) ?? "")?.length ?? 0) > 1;
  const triples = bothSides(kept, (side) => triplesIn(side.filter(hasAlternatives)));
  if (triples.flat().some((triple) => new Set(triple.map(identityOf)).size < triple.length)) return undefined;
  const [before, after] = triples.map((side) =>
    [...new Set(side.map((triple) => triple.map(identityOf).sort().join()))].sort().join("\n"),
  );
  if (before !== after) return undefined;
  const describe = ({ key, fields }: Entry): string => `{${lineOf({ ...fields, key: key ? [key] : [] })}}`;
  return differing(triples, "together", meaningOf, (triple) => triple.map(describe).sort().join(" with "));
}

function saidByBoth(all: Entries): Entries {
  const meanings = bothSides(all, (side) => new Set(side.map(({ meaning }) => meaning)));
  return bothSides(all, (side) => side.filter(({ meaning }) => meanings.every((set) => set.has(meaning))));
}

function triplesIn(entries: readonly Entry[]): Entry[][] {
  return [...groupBy(entries, ({ statement }) => statement.triple).values()];
}

function meaningOf(entries: readonly Entry[]): string {
  return `[${[...new Set(entries.map(({ meaning }) => meaning))].sort()}]`;
}

function differing(
  triples: Sides<Entry[][]>,
  field: string,
  identify: (triple: Entry[]) => string,
  describe: (triple: Entry[]) => string,
): Sides<Statement> | undefined {
  const sets = bothSides(triples, (side) => new Map(side.map((triple) => [identify(triple), triple])));
  const own = bothSides(sets, (side) =>
    [...side].filter(([id]) => !sets.every((set) => set.has(id))).map(([, triple]) => triple),
  );
  const sample = own.flat()[0]?.[0]?.statement;
  if (!sample) return undefined;
  return bothSides(own, (side) => {
    const { kind, subject, tag } = side[0]?.[0]?.statement ?? { ...sample, tag: undefined };
    return { kind, subject, tag, fields: { [field]: side.map(describe) } };
  });
}
