import { componentKeys } from "../../formats/profiles/conventions.js";
import type { Manifest } from "../../manifest/manifest.js";
import { type ReferenceValue, referenceValuesOf } from "../../manifest/statements/reference-values.js";
import { groupBy } from "../diff/entries.js";

/** A value that a manifest states, however often. */
export interface DistinctValue {
  readonly value: ReferenceValue;
  /** Where it is stated more than once: the tag of each further time. */
  repeatedIn?: (string | undefined)[];
  /** Where other triples give the same item another value: its place among them, from 1, and their number. */
  alternative?: readonly [place: number, count: number];
}

type Stated = DistinctValue & { readonly triple?: object };

/** What a value is about. */
export function itemOf({ kind, environment = "", key = "", name = "" }: Partial<ReferenceValue>): string {
  return `${kind}\n${key}\n${name}\n${environment}`;
}

/** In the order of the file, except that the alternatives for one item stand together. */
export function distinctValuesOf(manifest: Manifest): DistinctValue[] {
  const triples: (object | undefined)[] = [];
  const stated = referenceValuesOf(manifest, ({ triple }) => triples.push(triple)).map(
    (value, index): Stated => ({ value, triple: triples[index] }),
  );
  return [...groupBy(stated, ({ value }) => itemOf(value)).values()].flatMap((group) =>
    group.length === 1 ? group : merged(group),
  );
}

function merged(group: readonly Stated[]): Stated[] {
  const alike = groupBy(group, ({ value: { environmentFields, version, digests, values } }) =>
    JSON.stringify([environmentFields, version, digests, values]),
  );
  const distinct = [...alike.values()].map((same) => {
    const [first, ...others] = same as [Stated, ...Stated[]];
    if (others.length > 0) first.repeatedIn = others.map(({ value }) => value.tagId);
    return first;
  });
  if (distinct.length > 1 && areAlternatives(group))
    for (const [index, one] of distinct.entries()) one.alternative = [index + 1, distinct.length];
  return distinct;
}

/** Two values in one triple are both required, and components without a name may be different ones. */
function areAlternatives(group: readonly Stated[]): boolean {
  const { kind, key, name } = (group[0] as Stated).value;
  if (kind !== "reference-values" || (name === undefined && componentKeys.includes(key))) return false;
  // Triples that state other fields of the item add to each other.
  const fieldsOf = ({ value: { version, digests, values } }: Stated): string[] => [
    ...(version === undefined ? [] : ["version"]),
    ...digests.map(({ register }) => `digests ${register}`),
    ...values.map((one) => one.name),
  ];
  const common = group.map(fieldsOf).reduce((shared, own) => shared.filter((field) => own.includes(field)));
  return common.length > 0 && new Set(group.map(({ triple }) => triple)).size === group.length;
}
