import type { Difference } from "./appraisal.js";
import { describeElement, type Element, type Entry } from "./claims.js";
import { differencesOf, fieldsOf, satisfies } from "./compare.js";
import { FEW } from "./long-lists.js";
import { distance } from "./marks.js";
import { similarIn, withId } from "./value-index.js";

/** For one measurement of a triple: the most similar element of the evidence, and how the two differ. */
export interface ElementPair {
  readonly actual?: Element;
  readonly differences: Difference[];
  /** How many of the measurement's fields the element has, whatever their values. */
  readonly shared: number;
  readonly gap: number;
}

/** Returns a function that finds the element to show opposite an unmet measurement, and adds it to `paired`. */
export function pairing(
  wanted: readonly Element[],
  entry: Entry,
  paired: Set<Element>,
): (expected: Element) => ElementPair {
  const passed = new Map<string, number>();

  /** The next element with this id that is not paired yet. It is the fallback if no element shares a value. */
  function nextFree(id: string): Element[] {
    const list = withId(entry.elements, id);
    let index = passed.get(id) ?? 0;
    while (index < list.length && paired.has(list[index] as Element)) index++;
    passed.set(id, index);
    return list.slice(index, index + 1);
  }

  function pairOf(expected: Element, actual: Element): ElementPair {
    const shared = fieldsOf(expected).filter((field) => field in actual.values).length;
    const gap = distance(expected.values, actual.values);
    return { actual, differences: differencesOf(expected, actual, entry), shared, gap };
  }

  function underSameKey(expected: Element): ElementPair | undefined {
    const { name } = expected.values;
    const isNamesake = (actual?: Element): number =>
      Number(name !== undefined && actual?.values.name === name);
    const all = [...new Set([...similarIn(entry.elements, expected), ...nextFree(expected.id)])];
    const free = all.filter((actual) => !paired.has(actual) || isNamesake(actual));
    const count = withId(entry.elements, expected.id).length;
    // One minimum or range may have taken several elements, although none is missing.
    const mayShare = name === undefined && (count === 1 || count >= withId(wanted, expected.id).length);
    return (free.length === 0 && mayShare ? all : free)
      .map((actual) => pairOf(expected, actual))
      .sort(
        (a, b) =>
          isNamesake(b.actual) - isNamesake(a.actual) ||
          Math.sign(b.shared) - Math.sign(a.shared) ||
          a.differences.length - b.differences.length ||
          a.gap - b.gap,
      )[0];
  }

  /** Finds an element that differs only in its key, for example because one side has no key. */
  function underOtherKey(expected: Element): ElementPair | undefined {
    const actual = [
      ...entry.elements.slice(0, FEW),
      ...similarIn(entry.elements, { ...expected, id: "" }),
    ].find(
      (other) =>
        !paired.has(other) && withId(wanted, other.id).length === 0 && satisfies(expected, other, entry),
    );
    if (!actual) return undefined;
    const sides = { expected: expected.id || undefined, actual: actual.id || undefined };
    const reason = "the values agree, but the keys must be equal or both absent";
    const differences = [{ measurement: describeElement(expected), field: "key", ...sides, reason }];
    return { actual, differences, shared: fieldsOf(expected).length, gap: 0 };
  }

  return (expected) => {
    const pair = underSameKey(expected) ?? underOtherKey(expected);
    if (pair?.actual) paired.add(pair.actual);
    return pair ?? { differences: differencesOf(expected, undefined, entry), shared: 0, gap: 0 };
  };
}
