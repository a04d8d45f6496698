import { type Fields, lineOf, type Statement } from "../../manifest/statements/statement.js";
import { groupBy } from "../grouping.js";
import type { Entry } from "./entries.js";
import { identityOf } from "./pairing.js";
import { bothSides, type Sides } from "./sides.js";

// Two manifests may have the same statements, and still differ in how those stand together.

type Entries = Sides<readonly Entry[]>;

/** Statements that stand for what differs in the arrangement of one scope, if anything does. */
export function rearranged(all: Entries): Sides<Statement> | undefined {
  const kind = all[0][0]?.statement.kind;
  if (kind === "conditional-endorsement-series") return reordered(all);
  return kind === "reference-values" || kind === "file" ? regrouped(all) : undefined;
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
 * Evidence must match one triple, or one software tag, whole. So it matters which values stand together.
 * A triple with a value that changed is listed for that already, and counts here only if it holds other things.
 */
function regrouped(all: Entries): Sides<Statement> | undefined {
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

/** Returns what names a group by those of its members that both sides have. Equal sets get equal texts. */
function namerOfShared<Name>(
  all: Entries,
  nameOf: (entry: Entry) => Name | undefined,
): (group: readonly Entry[]) => { text: string; isWhole: boolean } {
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

/** Of one triple or tag, which may have thousands. */
const MOST_DESCRIBED = 20;

function describeGroup(entries: readonly Entry[]): string {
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

/** A file stands in no triple, but in its tag. */
function triplesIn(entries: readonly Entry[]): Entry[][] {
  return [...groupBy(entries, ({ statement }) => statement.triple ?? statement.tag).values()];
}

function meaningOf(entries: readonly Entry[]): string {
  return `[${[...new Set(entries.map(({ meaning }) => meaning.text))].sort()}]`;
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
