import { type Acs, MetElements } from "./acs.js";
import { describeEnvironment, type Element, type Entry, type Origin } from "./claims.js";
import { FEW } from "./long-lists.js";
import type { Reference } from "./relations.js";
import { Sweep } from "./spans.js";
import { countSteps } from "./steps.js";

/** A match is also kept, and listed in the result. */
const STEPS_OF_A_MATCH = 5;

export interface Matches {
  readonly matched: Reference[];
  readonly met: MetElements;
  /** The triples that add the evidence to the ACS again. One for each manifest and environment is enough. */
  readonly reasserted: Reference[];
  /** How many of the entry's elements can be met, at most. */
  most?: number;
}

/** The triples of one manifest for one environment. */
interface Group {
  readonly found: Set<Entry>;
  readonly sweep: Sweep<Entry>;
}

/**
 * Finds the triples that match each entry. Many minimums and many entries match in a huge number of pairs, so an
 * entry is skipped once it has enough matches and no further triple can cover more of it.
 */
export function matchesIn(acs: Acs, references: readonly Reference[]): Map<Entry, Matches> {
  const matches = new Map<Entry, Matches>(
    acs.entries.map((entry) => [entry, { matched: [], met: new MetElements(entry), reasserted: [] }]),
  );
  const groups = new Map<Origin, Map<string, Group>>();
  let isMentioned: ((element: Element) => boolean) | undefined;

  function hasEnough(entry: Entry): boolean {
    const own = matches.get(entry) as Matches;
    if (own.matched.length < FEW) return false;
    isMentioned ??= mentionedIn(references);
    own.most ??= entry.elements.filter(isMentioned).length;
    return own.met.elements.size === own.most;
  }

  function newGroup(): Group {
    const found = new Set<Entry>();
    return { found, sweep: new Sweep((entry) => found.has(entry) && hasEnough(entry)) };
  }

  for (const reference of references) {
    const environments = obtain(groups, reference.origin, () => new Map<string, Group>());
    const { found, sweep } = obtain(environments, describeEnvironment(reference.attributes), newGroup);
    for (const entry of acs.matching(reference, sweep)) {
      const { matched, met, reasserted } = matches.get(entry) as Matches;
      if (!found.has(entry)) reasserted.push(reference);
      found.add(entry);
      matched.push(reference);
      countSteps(STEPS_OF_A_MATCH);
      for (const element of reference.elements) met.collect(element);
    }
  }
  return matches;
}

/** Tells whether any triple has a measurement with an element's key and one of its fields. */
function mentionedIn(references: readonly Reference[]): (element: Element) => boolean {
  const namesOf = ({ id, values }: Element): string[] => Object.keys(values).map((field) => `${field} ${id}`);
  const names = new Set(references.flatMap(({ elements }) => elements.flatMap(namesOf)));
  return (element) => namesOf(element).some((name) => names.has(name));
}

function obtain<K, T>(items: Map<K, T>, key: K, make: () => T): T {
  const item = items.get(key) ?? make();
  items.set(key, item);
  return item;
}
