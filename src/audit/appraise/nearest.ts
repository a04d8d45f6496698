import { collectMet, isMet } from "./acs.js";
import type { Difference, NearestTriple } from "./appraisal.js";
import type { Attributes, Element, Entry } from "./claims.js";
import { differencesOf, fieldsOf } from "./compare.js";
import { addTo, ConditionEnvironments, FEW, similarIn, ValueIndex, withId } from "./lookup.js";
import type { Reference } from "./relations.js";

/** How a triple that does not match stands to an entry. */
export interface Miss {
  readonly triple: NearestTriple;
  /** The fields that agree, less those that differ. */
  readonly score: number;
  /** The entry's elements that it matches or is set beside. */
  readonly paired: ReadonlySet<Element>;
}

/** A triple far larger than the entry is not followed to its end. */
const LISTED = 100;
/** For each measurement, among very many triples. */
const WEIGHED = 3;

/** Explains failures. Among very many triples, it weighs only those that share a rare value with the entry. */
export class NearestReferences {
  private readonly byEnvironment: ConditionEnvironments<Reference>;
  private readonly byValue = new Map<readonly Reference[], ValueIndex<Reference>>();
  private byAttribute: Map<string, Reference[]> | undefined;

  constructor(private readonly references: readonly Reference[]) {
    this.byEnvironment = new ConditionEnvironments(references);
  }

  /** The triples that apply to the entry, the nearest first. `wanting` are its elements that need explaining. */
  misses(entry: Entry, wanting: readonly Element[], matched: ReadonlySet<Reference>): Miss[] {
    const groups = this.byEnvironment.applyingTo(entry.attributes);
    const candidates = new Set(groups.flatMap((group) => this.likely(group, wanting)));
    return [...candidates]
      .filter((reference) => !matched.has(reference))
      .map((reference) => missOf(reference, entry))
      .sort((a, b) => b.score - a.score);
  }

  private likely(group: readonly Reference[], wanting: readonly Element[]): readonly Reference[] {
    if (group.length <= FEW) return group;
    const index = this.byValue.get(group) ?? new ValueIndex();
    if (!this.byValue.has(group)) for (const reference of group) index.add(reference, reference.elements);
    this.byValue.set(group, index);
    return [
      ...wanting.slice(0, FEW).flatMap((element) => index.similar(element).slice(0, WEIGHED)),
      ...group.slice(0, 1),
    ];
  }

  /** Where no triple applies: the one whose environment is most like this. */
  otherEnvironment(actual: Attributes): NearestTriple | undefined {
    if (!this.byAttribute) {
      this.byAttribute = new Map();
      for (const reference of this.references) {
        for (const pair of Object.entries(reference.attributes))
          addTo(this.byAttribute, pair.join(), reference);
      }
    }
    const lists = [
      ...Object.entries(actual).map((pair) => this.byAttribute?.get(pair.join())),
      this.references,
    ];
    const [nearest] = lists
      .flatMap((list) => list?.slice(0, FEW) ?? [])
      .map(({ attributes, place }) => {
        const differences = environmentDifferences(attributes, actual);
        return {
          triple: { ...place, differences },
          score: Object.keys(attributes).length - 2 * differences.length,
        };
      })
      .sort((a, b) => b.score - a.score);
    return nearest?.triple;
  }
}

export function environmentDifferences(expected: Attributes, actual: Attributes): Difference[] {
  return Object.entries(expected)
    .filter(([name, value]) => actual[name] !== value)
    .map(([name, value]) => ({ field: `environment ${name}`, expected: value, actual: actual[name] }));
}

function missOf({ elements, defect, place }: Reference, entry: Entry): Miss {
  const paired = new Set<Element>();
  const unmet: Element[] = [];
  let [score, more] = [0, false];
  for (const element of elements) {
    if (isMet(element, entry)) {
      collectMet(element, entry, paired);
      score += fieldsOf(element).length;
    } else if (unmet.length < Math.max(LISTED, entry.elements.length)) unmet.push(element);
    else {
      more = true;
      break;
    }
  }
  const pair = pairing(entry, paired);
  const differences = unmet.flatMap((element) => {
    const own = pair(element);
    score += fieldsOf(element).length - 2 * own.length;
    return own;
  });
  if (defect) differences.unshift({ field: "triple", reason: `${defect}, so it never matches` });
  return { triple: { ...place, differences, ...(more && { more }) }, score, paired };
}

/** Sets unmet measurements beside elements of the entry, and adds those to `paired`. */
function pairing(entry: Entry, paired: Set<Element>): (expected: Element) => Difference[] {
  const passed = new Map<string, number>();

  /** Among many of one id that share no value with it, the next that is free. */
  function nextFree(id: string): Element[] {
    const list = withId(entry.elements, id);
    let index = passed.get(id) ?? 0;
    while (index < list.length && paired.has(list[index] as Element)) index++;
    passed.set(id, index);
    return list.slice(index, index + 1);
  }

  return (expected) => {
    const { name } = expected.values;
    const isNamesake = (actual: Element): number => Number(name !== undefined && actual.values.name === name);
    const similar = similarIn(entry.elements, expected);
    const isOnlyOne = name === undefined && withId(entry.elements, expected.id).length === 1;
    const [nearest] = [...new Set([...similar, ...nextFree(expected.id)])]
      .filter((actual) => !paired.has(actual) || isOnlyOne || isNamesake(actual))
      .map((actual) => ({ actual, differences: differencesOf(expected, actual, entry) }))
      .sort(
        (a, b) => isNamesake(b.actual) - isNamesake(a.actual) || a.differences.length - b.differences.length,
      );
    if (nearest) paired.add(nearest.actual);
    return nearest?.differences ?? differencesOf(expected, undefined, entry);
  };
}
