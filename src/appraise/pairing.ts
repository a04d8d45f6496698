import type { Difference } from "./appraisal.js";
import { describeElement, type Element, type Entry } from "./claims.js";
import { differencesOf, fieldsOf, satisfies } from "./compare.js";
import { FEW } from "./long-lists.js";
import { distance } from "./marks.js";
import { similarIn, withId } from "./value-index.js";

/** A measurement of a triple beside the element of the evidence that is most like it. */
export interface Pair {
  readonly actual?: Element;
  readonly differences: Difference[];
  /** How many of its fields the element has, equal or not. */
  readonly shared: number;
  readonly gap: number;
}

/** Sets the unmet ones of a triple's measurements beside elements of the entry, and adds those to `paired`. */
export function pairing(
  wanted: readonly Element[],
  entry: Entry,
  paired: Set<Element>,
): (expected: Element) => Pair {
  const passed = new Map<string, number>();

  /** Among many of one id that share no value with it, the next that is free. */
  function nextFree(id: string): Element[] {
    const list = withId(entry.elements, id);
    let index = passed.get(id) ?? 0;
    while (index < list.length && paired.has(list[index] as Element)) index++;
    passed.set(id, index);
    return list.slice(index, index + 1);
  }

  function pairOf(expected: Element, actual: Element): Pair {
    const shared = fieldsOf(expected).filter((field) => field in actual.values).length;
    const gap = distance(expected.values, actual.values);
    return { actual, differences: differencesOf(expected, actual, entry), shared, gap };
  }

  function underSameKey(expected: Element): Pair | undefined {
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

  /** The key is all that differs, as when one side has none. */
  function underOtherKey(expected: Element): Pair | undefined {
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
