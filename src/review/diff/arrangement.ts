import {
  lineOf,
  type Statement,
  type TagName,
  type TextFields,
} from "../../manifest/statements/statement.js";
import { groupBy } from "../grouping.js";
import type { DiffEntry } from "./entries.js";
import { identityOf } from "./pairing.js";
import { bothSides, type Sides } from "./sides.js";

// Two manifests may have the same statements, and still differ in how these are grouped or ordered.

type Entries = Sides<readonly DiffEntry[]>;

/** If the entries of one scope are grouped or ordered differently, returns a statement for each side that shows how. */
export function rearranged(all: Entries): Sides<Statement> | undefined {
  const kind = all[0][0]?.statement.kind;
  if (kind === "conditional-endorsement-series") return reordered(all);
  return kind === "reference-values" || kind === "file" ? regrouped(all) : undefined;
}

/** The order of a series matters, since the first entry that matches is the one that applies. */
function reordered(all: Entries): Sides<Statement> | undefined {
  const kept = saidByBoth(all);
  const steps = (series: readonly DiffEntry[]): DiffEntry[][] => [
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

function selectionOf(fields: TextFields): TextFields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name.startsWith("selection")));
}

/**
 * Evidence must match one triple, or one software tag, whole. So it matters which values stand together.
 * A changed value is listed already. Its triple is listed here too only if it now groups different items.
 */
function regrouped(all: Entries): Sides<Statement> | undefined {
  // A value that stands alone on both sides cannot have moved. The entries of one triple are neighbours.
  const standAlone = (side: readonly DiffEntry[]): boolean =>
    side.every((entry, at) => at === 0 || groupOf(entry) !== groupOf(side[at - 1] as DiffEntry));
  if (all.every(standAlone)) return;
  const groups = bothSides(all, triplesIn);
  if (groups.some(({ length }) => length === 0) || groups.every(({ length }) => length === 1)) return;
  const lasting = namerOfShared(all, ({ meaning }) => meaning);
  const things = namerOfShared(all, identityOf);
  const described = bothSides(groups, (side) =>
    side.map((entries) => ({ entries, values: lasting(entries), things: things(entries) })),
  );
  const moved = bothSides(described, (side, index) => {
    const others = described[index ? 0 : 1];
    const values = new Set(others.map((other) => other.values.text));
    const shapes = new Set(others.map((other) => other.things.text));
    return side
      .filter((own) =>
        own.values.isWhole
          ? !values.has(own.values.text)
          : own.things.text !== "" && !shapes.has(own.things.text),
      )
      .map(({ entries }) => entries);
  });
  return differing(moved, "together", meaningOf, describeGroup);
}

/** Returns a function that names a group by those of its members which both sides have. Equal sets get equal names. */
function namerOfShared<Name>(
  all: Entries,
  nameOf: (entry: DiffEntry) => Name | undefined,
): (group: readonly DiffEntry[]) => { text: string; isWhole: boolean } {
  const olds = new Set(all[0].map(nameOf));
  const numbers = new Map<Name | undefined, number>();
  for (const name of all[1].map(nameOf)) {
    if (name !== undefined && olds.has(name) && !numbers.has(name)) numbers.set(name, numbers.size);
  }
  return (group) => {
    const shared = group.flatMap((entry) => numbers.get(nameOf(entry)) ?? []);
    return {
      text: [...new Set(shared)].sort((a, b) => a - b).join(),
      isWhole: shared.length === group.length,
    };
  };
}

/** How many values of one triple or tag are shown. It may have thousands. */
const MOST_DESCRIBED = 20;

function describeGroup(entries: readonly DiffEntry[]): string {
  const distinct = [...new Map(entries.map((entry) => [entry.meaning, entry])).values()];
  const shown = distinct.slice(0, MOST_DESCRIBED).map(({ key, fields, statement: { kind, name } }) => {
    const path = kind === "file" && name !== undefined ? [name] : [];
    return `{${lineOf({ ...fields, key: key ? [key] : [], path })}}`;
  });
  const more = distinct.length > shown.length ? [`${distinct.length - shown.length} more`] : [];
  return [...shown.sort(), ...more].join(" with ");
}

function saidByBoth(all: Entries): Entries {
  return bothSides(all, (side) => side.filter(({ meaning }) => meaning.inOld && meaning.inNew));
}

/** An entry's triple. Files are in no triple, and are grouped by their tag. */
function groupOf({ statement }: DiffEntry): symbol | TagName | undefined {
  return statement.triple ?? statement.tag;
}

function triplesIn(entries: readonly DiffEntry[]): DiffEntry[][] {
  return [...groupBy(entries, groupOf).values()];
}

function meaningOf(entries: readonly DiffEntry[]): string {
  return `[${[...new Set(entries.map(({ meaning }) => meaning.text))].sort()}]`;
}

function differing(
  triples: Sides<DiffEntry[][]>,
  field: string,
  identify: (triple: DiffEntry[]) => string,
  describe: (triple: DiffEntry[]) => string,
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
