import type { Register } from "../formats/comid/integrity-registers.js";
import { MetElements } from "./acs.js";
import type { Difference, TriplePlace } from "./appraisal.js";
import { describeElement, type Element, type Entry, type MeasurementValues } from "./claims.js";
import { fieldsOf, satisfies } from "./compare.js";
import { keptForLongLists } from "./long-lists.js";
import { type Corroborated, referenceOf } from "./outcome.js";
import { pairing } from "./pairing.js";
import type { Reference } from "./relations.js";
import { spellValue } from "./rules.js";
import { spell } from "./spelling.js";
import { countSteps } from "./steps.js";
import { candidatesIn } from "./value-index.js";

/** One value of the evidence beside the value that a triple expects. It is only for display, and decides nothing. */
export interface ComparedValue extends Difference {
  readonly outcome: "agrees" | "differs" | "not-compared" | "per-boot";
  readonly triple?: TriplePlace;
}

/** What a measurement on the page counts as, which is more than a comparison since it is kept. */
const ROW_STEPS = 25;

/** Every value of the triples that matched or came closest, and then what the evidence states besides. */
export function sideBySide({ entry, matched, result }: Corroborated): ComparedValue[] {
  // The matching triples leave nothing to pair, so they can share this, and no element is collected twice.
  const metByMatches = new MetElements(entry);
  const met = matched.flatMap((reference) => compareWith(reference, entry, metByMatches));
  const compared = new Set(metByMatches.elements);
  const missed = result.nearest.flatMap((nearest) => {
    const reference = referenceOf.get(nearest);
    const { file, path, differences } = nearest;
    // Without a reference, or with one about another environment, the differences are all that there is to show.
    const applies = reference && !differences.some(({ field }) => field.startsWith("environment "));
    const own = applies ? differences.filter(({ measurement }) => measurement === undefined) : differences;
    const paired = new MetElements(entry);
    const values = applies ? compareWith(reference, entry, paired) : [];
    for (const element of paired.elements) compared.add(element);
    return [...differing(own, { file, path }), ...values];
  });
  const rest = entry.elements
    .filter((element) => !compared.has(element))
    .flatMap((actual) =>
      Object.keys(actual.values)
        .flatMap((field) => partsOf(field, undefined, actual.values))
        .map((part): ComparedValue => {
          const outcome = actual.isPerBoot ? "per-boot" : "not-compared";
          return { measurement: describeElement(actual), ...part, outcome };
        }),
    );
  return [...met, ...missed, ...rest];
}

export function differing(differences: readonly Difference[], triple: TriplePlace): ComparedValue[] {
  return differences.map((difference) => ({ ...difference, outcome: "differs", triple }));
}

/** Adds to `met` every element of the evidence that one of the triple's measurements was compared with. */
function compareWith({ elements, place }: Reference, entry: Entry, met: MetElements): ComparedValue[] {
  for (const expected of elements) met.collect(expected);
  const pair = pairing(elements, entry, met.elements);
  return elements.flatMap((expected) => {
    countSteps(ROW_STEPS);
    const equal = firstThatSatisfies(expected, entry);
    const { actual, differences } = equal ? { actual: equal, differences: [] } : pair(expected);
    const measurement = describeElement(expected.values.name === undefined && actual ? actual : expected);
    const agreeing = fieldsOf(expected)
      .flatMap((field) => (actual ? partsOf(field, expected.values, actual.values) : []))
      .filter((part) => {
        countSteps(differences.length / 16);
        return !differences.some((difference) => covers(difference, part));
      })
      .map((part): ComparedValue => ({ measurement, ...part, outcome: "agrees", triple: place }));
    return [...differing(differences, place), ...agreeing];
  });
}

function firstThatSatisfies(expected: Element, entry: Entry): Element | undefined {
  for (const { items, from, to } of candidatesIn(entry.elements, expected)) {
    for (let at = from; at < to; at++) if (satisfies(expected, items[at] as Element, entry)) return items[at];
  }
  return undefined;
}

/** A register is said to agree only where its digests are the same, or the whole field has no difference. */
function covers(difference: Difference, part: Difference): boolean {
  if (difference.field !== part.field) return false;
  const isOtherRegister = difference.component !== undefined && difference.component !== part.component;
  return !(isOtherRegister && part.component !== undefined && part.expected === part.actual);
}

const spellRegisters = keptForLongLists(
  (registers: readonly Register[]) =>
    new Map(registers.map(({ id, digests }) => [spell(id), spell(digests)])),
);

/** The rows for one field: one for each integrity register, and otherwise a single row. */
function partsOf(
  field: string,
  expected: MeasurementValues | undefined,
  actual: MeasurementValues,
): Difference[] {
  const registers = field === "integrity-registers" && (expected ?? actual)["integrity-registers"];
  if (!Array.isArray(registers)) {
    const part = {
      field,
      expected: expected && spellValue(field, expected),
      actual: spellValue(field, actual),
    };
    return part.expected === undefined && part.actual === undefined ? [] : [part];
  }
  const found = actual["integrity-registers"];
  const stated = spellRegisters(Array.isArray(found) ? found : []);
  return registers.map(({ id, digests }) => ({
    field,
    component: `register ${spell(id)}`,
    expected: expected && spell(digests),
    actual: stated.get(spell(id)),
  }));
}
