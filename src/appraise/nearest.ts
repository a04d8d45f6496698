import { isMet, MetElements } from "./acs.js";
import type { Difference, NearestTriple } from "./appraisal.js";
import type { Attributes, Element, Entry } from "./claims.js";
import { fieldsOf } from "./compare.js";
import { FEW } from "./long-lists.js";
import { addTo, ConditionEnvironments } from "./lookup.js";
import { referenceOf } from "./outcome.js";
import { pairing } from "./pairing.js";
import type { Reference } from "./relations.js";
import { indexOf, withId } from "./value-index.js";

/** How close a triple that does not match comes to an entry. */
export interface Miss {
  readonly triple: NearestTriple;
  /** The fields that agree, less those that differ. */
  readonly score: number;
  /** How far the numbers that differ are apart. */
  readonly gap: number;
  /** Whether the triple has any field that the entry has too, whatever its value. */
  readonly isRelated: boolean;
  /** The entry's elements whose values differ from the triple's. */
  readonly differing: readonly Element[];
  /** The entry's elements that match the triple, or are shown opposite one of its measurements. */
  readonly paired: ReadonlySet<Element>;
}

/** At most this many unmet measurements of a triple are listed, or as many as the entry has if that is more. */
const LISTED = 100;
/** If an environment has many triples, this many are considered for each measurement. */
const WEIGHED = 3;

/** Finds the triples that explain a failure. Among many, it considers only those that share a rare value with the entry. */
export class NearestReferences {
  private readonly byEnvironment: ConditionEnvironments<Reference>;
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
      .sort((a, b) => Number(b.isRelated) - Number(a.isRelated) || b.score - a.score || a.gap - b.gap);
  }

  /** For an entry that matched: the nearest other triple that expects a different value for an element in `rest`. */
  differingIn(entry: Entry, rest: readonly Element[], matched: ReadonlySet<Reference>): NearestTriple[] {
    const left = new Set(rest);
    const miss = this.misses(entry, rest, matched).find(({ differing }) =>
      differing.some((one) => left.has(one)),
    );
    return miss ? [miss.triple] : [];
  }

  private likely(group: readonly Reference[], wanting: readonly Element[]): readonly Reference[] {
    if (group.length <= FEW) return group;
    const index = indexOf(group, (reference) => reference.elements);
    return [
      ...wanting.slice(0, FEW).flatMap((element) => index.similar(element).slice(0, WEIGHED)),
      ...group.slice(0, 1),
    ];
  }

  /** For an entry to which no triple applies: the triple with the most similar environment. */
  otherEnvironment({ attributes: actual, elements }: Entry): NearestTriple | undefined {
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
      .map((reference) => {
        const differences = environmentDifferences(reference.attributes, actual);
        return {
          reference,
          triple: { ...reference.place, differences },
          score: Object.keys(reference.attributes).length - 2 * differences.length,
          sharesKey: reference.elements.slice(0, FEW).some(({ id }) => withId(elements, id).length > 0),
        };
      })
      .sort((a, b) => b.score - a.score || Number(b.sharesKey) - Number(a.sharesKey));
    if (nearest) referenceOf.set(nearest.triple, nearest.reference);
    return nearest?.triple;
  }
}

function environmentDifferences(expected: Attributes, actual: Attributes): Difference[] {
  return Object.entries(expected)
    .filter(([name, value]) => actual[name] !== value)
    .map(([name, value]) => ({ field: `environment ${name}`, expected: value, actual: actual[name] }));
}

function missOf(reference: Reference, entry: Entry): Miss {
  const { elements, defect, place } = reference;
  const met = new MetElements(entry);
  const unmet: Element[] = [];
  const most = Math.max(LISTED, entry.elements.length);
  let [score, gap, more] = [0, 0, false];
  for (const [index, element] of elements.entries()) {
    more = unmet.length >= most || (index >= 2 * most && unmet.length > 0);
    if (more) break;
    if (isMet(element, entry)) {
      met.collect(element);
      score += fieldsOf(element).length;
    } else unmet.push(element);
  }
  const paired = met.elements;
  let isRelated = paired.size > 0;
  const differing: Element[] = [];
  const pair = pairing(elements, entry, paired);
  const differences = unmet.flatMap((element) => {
    const own = pair(element);
    score += fieldsOf(element).length - 2 * own.differences.length;
    gap += own.gap;
    isRelated ||= own.shared > 0;
    if (own.actual?.id === element.id && own.shared > 0) differing.push(own.actual);
    return own.differences;
  });
  if (defect) differences.unshift({ field: "triple", reason: `${defect}, so it never matches` });
  const triple = { ...place, differences, ...(more && { more }) };
  referenceOf.set(triple, reference);
  return { triple, score, gap, isRelated, differing, paired };
}
