import { sharedKeys } from "../formats/profiles/conventions.js";
import type { NearestTriple, TriplePlace } from "./appraisal.js";
import { describeElement, type Element, type Entry } from "./claims.js";
import { differencesOf } from "./compare.js";
import { FEW } from "./long-lists.js";
import { addTo } from "./lookup.js";
import type { Reference } from "./relations.js";
import { NO_COMMON_ALGORITHM } from "./rules.js";
import { spell } from "./spelling.js";

/** Ids that identify no single measurement: the empty one, and those that a profile gives to all its components. */
const sharedIds = new Set(["", ...sharedKeys.map(spell)]);

export function hasOwnKey({ id }: Element): boolean {
  return !sharedIds.has(id);
}

/** Looks in `rest` for a twin: an element with the same key and name as one that is met, but with another value. */
export function contradiction(
  entry: Entry,
  rest: readonly Element[],
  met: ReadonlySet<Element>,
  matched: readonly Reference[],
): NearestTriple | undefined {
  const names = new Set([...met].map(describeElement));
  const twins = rest.filter((element) => names.has(describeElement(element)));
  if (twins.length === 0) return undefined;
  const wanted = new Map<string, { expected: Element; place: TriplePlace }[]>();
  for (const { elements, place } of matched) {
    for (const expected of elements) addTo(wanted, describeElement(expected), { expected, place });
  }
  for (const twin of twins) {
    const descriptions = new Set([twin, { ...twin, values: {} }].map(describeElement));
    for (const { expected, place } of [...descriptions].flatMap(
      (one) => wanted.get(one)?.slice(0, FEW) ?? [],
    )) {
      const differences = differencesOf(narrowed(expected, twin), twin, entry).filter(
        ({ field, reason }) => field in twin.values && !reason?.endsWith(NO_COMMON_ALGORITHM),
      );
      if (differences.length > 0) return { ...place, differences };
    }
  }
  return undefined;
}

/** Flags and registers that the twin leaves out are no contradiction. */
function narrowed(expected: Element, { values: stated }: Element): Element {
  const { flags = {}, "integrity-registers": registers = [], ...others } = expected.values;
  const ids = new Set(stated["integrity-registers"]?.map(({ id }) => id));
  const ownFlags = Object.entries(flags).filter(([name]) => name in (stated.flags ?? {}));
  const ownRegisters = registers.filter(({ id }) => ids.has(id));
  const values = {
    ...others,
    ...(ownFlags.length > 0 && { flags: Object.fromEntries(ownFlags) }),
    ...(ownRegisters.length > 0 && { "integrity-registers": ownRegisters }),
  };
  return { ...expected, values };
}
