import { MetElements } from "./acs.js";
import {
  describeElement,
  describeEnvironment,
  type Element,
  type Entry,
  type EnvironmentClaims,
} from "./claims.js";
import { hasOwnKey } from "./contradiction.js";
import { FEW } from "./long-lists.js";
import { addTo } from "./lookup.js";
import { spellValue } from "./rules.js";
import { spell, spellDigest } from "./spelling.js";

/**
 * The draft's Merge Rules: the evidence triples of one environment become one entry.
 * Triples that give one claim different values are different states, and each stays an entry of its own.
 */
export function mergeEvidence(entries: readonly Entry[]): Entry[] {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) addTo(groups, describeEnvironment(entry.attributes), entry);
  return [...groups.values()].flatMap((group) => (group.length > 1 ? statesIn(group) : group));
}

function statesIn(group: readonly Entry[]): Entry[] {
  const contested = contestedIn(group);
  const agreeing = group.filter((entry) => !contested.has(entry));
  if (agreeing.length === 0) return [...group];
  const common = merged(agreeing);
  // Copying the common part into very many states would make the work grow with the square.
  if (contested.size === 0 || contested.size > FEW) return [common, ...contested];
  return [...contested].map((state) => ({
    ...merged([state, common]),
    state: new Set(state.elements.flatMap(claimNames)),
  }));
}

/** A triple that asks only for what all the states share vouches for none. One must ask for a claim of this state. */
export function isStateMet(entry: Entry, matched: readonly EnvironmentClaims[]): boolean {
  const { state } = entry;
  if (!state) return true;
  return matched.some(({ elements }) =>
    elements.some((condition) => {
      const met = new MetElements(entry);
      met.collect(condition);
      return [...met.elements].some((actual) =>
        Object.keys(condition.values).some((field) => state.has(claimName(field, actual))),
      );
    }),
  );
}

function claimName(field: string, element: Element): string {
  return `${field} ${nameOf(element)}`;
}

function claimNames(element: Element): string[] {
  return Object.keys(element.values).map((field) => claimName(field, element));
}

/** Where all components have one key or none, their names tell them apart. */
function nameOf(element: Element): string {
  return hasOwnKey(element) ? element.id : describeElement(element);
}

function claimsOf({ values }: Element): [field: string, value: string][] {
  return Object.keys(values).map((field) => [
    field,
    field === "digests" ? String(values.digests?.map(spellDigest).sort()) : String(spellValue(field, values)),
  ]);
}

/** The triples that have a claim for which another triple has a different value. */
function contestedIn(group: readonly Entry[]): Set<Entry> {
  const stated = group.map(({ elements }) => {
    const claims = new Map<string, string[]>();
    for (const element of elements) {
      for (const [field, value] of claimsOf(element)) addTo(claims, claimName(field, element), value);
    }
    return claims;
  });
  const [first, contested] = [new Map<string, string>(), new Set<string>()];
  for (const claims of stated) {
    for (const [claim, values] of claims) {
      const text = JSON.stringify([...new Set(values)].sort());
      if (!first.has(claim)) first.set(claim, text);
      else if (first.get(claim) !== text) contested.add(claim);
    }
  }
  return new Set(group.filter((_, at) => [...(stated[at]?.keys() ?? [])].some((one) => contested.has(one))));
}

/** One entry for triples that do not contradict each other. */
function merged(entries: readonly Entry[]): Entry {
  const byName = new Map<string, Element[]>();
  // If one triple has several measurements with one name, it is unclear which another triple adds to, so none is joined.
  const ambiguous = new Set<string>();
  for (const { elements } of entries) {
    const seen = new Set<string>();
    for (const element of elements) {
      const name = `${nameOf(element)} by ${spell(element.authorizedBy)}`;
      (seen.has(name) ? ambiguous : seen).add(name);
      addTo(byName, name, element);
    }
  }
  const elements = [...byName].flatMap(([name, parts]) =>
    ambiguous.has(name) ? withoutDuplicates(parts) : parts.reduce(joined),
  );
  const debugging = entries.find((entry) => entry.debugging)?.debugging;
  return { ...(entries[0] as Entry), elements, debugging };
}

function withoutDuplicates(elements: readonly Element[]): Element[] {
  return [
    ...new Map(elements.map((element) => [JSON.stringify(claimsOf(element).sort()), element])).values(),
  ];
}

function joined(first: Element, second: Element): Element {
  const value = { ...second.measurement.value, ...first.measurement.value };
  return {
    ...first,
    values: { ...second.values, ...first.values },
    measurement: { ...first.measurement, value },
  };
}
