import { algorithmName } from "../formats/common/algorithm-name.js";
import type { Digest } from "../formats/common/digest.js";
import { MetElements } from "./acs.js";
import { describeElement, type Element, type Entry, type MeasurementValues } from "./claims.js";
import type { Reference } from "./relations.js";

/** SHA-224's length. MD5, SHA-1 and each truncated hash in IANA's registry are shorter. */
const LEAST_BYTES = 28;

/** The names count too, since some attesters pad a short digest with zeros. */
export function isWeakHash(algorithm: string, size: number): boolean {
  return size < LEAST_BYTES || /(?:md[245]|sha-?1)"?$/i.test(algorithm);
}

function isWeak({ algorithm, value }: Digest): boolean {
  return isWeakHash(algorithmName(algorithm), value.length);
}

function strongOnly(digests: readonly Digest[]): Digest[] {
  return digests.filter((digest) => !isWeak(digest));
}

/** The fields that hold digests. */
const hashedFields: readonly {
  readonly field: keyof MeasurementValues;
  digestsIn(values: MeasurementValues): readonly Digest[];
  withoutWeak(values: MeasurementValues): MeasurementValues;
}[] = [
  {
    field: "digests",
    digestsIn: ({ digests = [] }) => digests,
    withoutWeak: (values) => ({ ...values, digests: strongOnly(values.digests ?? []) }),
  },
  {
    field: "integrity-registers",
    digestsIn: ({ "integrity-registers": registers = [] }) => registers.flatMap(({ digests }) => digests),
    withoutWeak: (values) => ({
      ...values,
      "integrity-registers": values["integrity-registers"]?.map((register) => ({
        ...register,
        digests: strongOnly(register.digests),
      })),
    }),
  },
];

/** Names the measurements that match only because of a weak hash: without it, no matching triple would be met. */
export function weakMatches(entry: Entry, matched: readonly Reference[]): string[] {
  return hashedFields.flatMap(({ field, digestsIn, withoutWeak }) => {
    const suspects = entry.elements.filter(({ values }) => digestsIn(values).some(isWeak));
    if (suspects.length === 0) return [];
    const stripped = suspects.map((element) => ({ ...element, values: withoutWeak(element.values) }));
    const metAmong = (elements: readonly Element[]): ReadonlySet<Element> => {
      const met = new MetElements({ ...entry, elements });
      for (const reference of matched) {
        for (const condition of reference.elements) if (condition.values[field]) met.collect(condition);
      }
      return met.elements;
    };
    const [met, stillMet] = [metAmong(suspects), metAmong(stripped)];
    return suspects
      .filter((element, at) => met.has(element) && !stillMet.has(stripped[at] as Element))
      .map((element) => {
        const names = digestsIn(element.values)
          .filter(isWeak)
          .map(({ algorithm }) => algorithmName(algorithm));
        return `${field} of the measurement ${describeElement(element)} (${[...new Set(names)].join(", ")})`;
      });
  });
}
