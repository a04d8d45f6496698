import type { ComponentDifference, Override } from "../formats/profiles/profile.js";
import type { Difference } from "./appraisal.js";
import { describeElement, type Element, type Entry, type MeasurementValues, type Origin } from "./claims.js";
import { type Outcome, registerDifferences, rules, spellValue } from "./rules.js";
import { holdsUnknown, spell } from "./spelling.js";
import { countSteps } from "./steps.js";

const AUTHORITY = "authorized-by";

/** The draft's Element Map Comparison. The two elements must have the same id, and `actual` must belong to `entry`. */
export function satisfies(expected: Element, actual: Element, entry: Entry): boolean {
  // This runs millions of times, so it goes through `fieldsOf(expected)` without making that list.
  const { values, authorizedBy } = expected;
  for (const field in values) {
    if (isOwnField(field, values) && compareField(field, expected, actual, entry) !== true) return false;
  }
  return !authorizedBy || compareField(AUTHORITY, expected, actual, entry) === true;
}

/** The names of the fields that a condition compares. */
export function fieldsOf({ values, authorizedBy }: Element): string[] {
  const fields = Object.keys(values).filter((field) => isOwnField(field, values));
  return authorizedBy ? [...fields, AUTHORITY] : fields;
}

/** A mask beside a raw value is a part of that value. */
function isOwnField(field: string, values: MeasurementValues): boolean {
  return field !== "raw-value-mask" || !values["raw-value"];
}

export function canBeMet(expected: Element): boolean {
  return fieldsOf(expected).every((field) => !whyNever(field, expected));
}

function whyNever(field: string, expected: Element): string | undefined {
  const wanted =
    field === AUTHORITY ? expected.authorizedBy : expected.values[field as keyof MeasurementValues];
  if (!rules.get(field) && field !== AUTHORITY) return "no rule is known for comparing this";
  if (holdsUnknown(wanted)) return "the reference value has an unknown key or type";
  return isEmpty(wanted) ? "the reference value is empty" : undefined;
}

/**
 * A condition without the fields that `overrides` may compare in their own way, which no index can predict.
 * An override that does not name its fields may change any of them.
 */
export function withoutOverridden(condition: Element, overrides: Iterable<Override>): Element {
  let { values } = condition;
  for (const { fields } of overrides) {
    const kept = Object.entries(values).filter(([field]) => fields && !fields.includes(field));
    values = Object.fromEntries(kept);
  }
  return values === condition.values ? condition : { ...condition, values };
}

/** Returns true for a match. Otherwise it returns false, a reason, or a non-empty list of the components that differ. */
function compareField(
  field: string,
  expected: Element,
  actual: Element,
  entry: Entry,
): Outcome | readonly ComponentDifference[] {
  countSteps(1);
  if (field !== AUTHORITY && (expected.overrides || actual.overrides)) {
    for (const override of [...(expected.overrides ?? []), ...(actual.overrides ?? [])]) {
      const outcome = override(field, expected, actual);
      if (outcome !== undefined) return typeof outcome === "object" && outcome.length === 0 ? true : outcome;
    }
  }
  const never = whyNever(field, expected);
  if (never) return never;
  const rule = rules.get(field);
  if (!rule) return hasAuthority(expected.authorizedBy ?? [], actual, entry);
  const found = actual.values[field as keyof MeasurementValues];
  if (found === undefined) return false;
  // Flags and keys are compared one by one, so those that the condition leaves out may be anything.
  if (field !== "flags" && field !== "cryptokeys" && holdsUnknown(found)) {
    return "the evidence has an unknown key or type";
  }
  return rule(expected.values[field as keyof MeasurementValues], found, expected.values);
}

function isEmpty(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return false;
  return (Array.isArray(value) ? value : Object.keys(value)).length === 0;
}

const spelled = new WeakMap<Origin, ReadonlySet<string>>();

function authorityOf(origin: Origin): ReadonlySet<string> {
  const keys = spelled.get(origin) ?? new Set(origin.authority.map(spell));
  spelled.set(origin, keys);
  return keys;
}

/** Only evidence may name its own authorities. A value that a manifest adds has the authority of its signer. */
function statedBy(actual: Element | undefined, entry: Pick<Entry, "cmtype">): string[] {
  return entry.cmtype === "evidence" ? (actual?.authorizedBy?.map(spell) ?? []) : [];
}

/** The draft's Authority Comparison. */
function hasAuthority(wanted: NonNullable<Element["authorizedBy"]>, actual: Element, entry: Entry): boolean {
  const [own, stated] = [authorityOf(entry.origin), new Set(statedBy(actual, entry))];
  countSteps(wanted.length + stated.size);
  return wanted.map(spell).every((key) => own.has(key) || stated.has(key));
}

/** Every field in which two elements differ. Without `actual`, every expected field is listed. */
export function differencesOf(expected: Element, actual: Element | undefined, entry: Entry): Difference[] {
  const measurement = describeElement(expected.values.name === undefined && actual ? actual : expected);
  return fieldsOf(expected).flatMap((field): Difference[] => {
    const outcome = actual
      ? compareField(field, expected, actual, entry)
      : "the evidence has no such measurement";
    if (outcome === true) return [];
    if (typeof outcome === "object") return outcome.map((part) => ({ measurement, field, ...part }));
    const registers =
      field === "integrity-registers" && actual ? registerDifferences(expected.values, actual.values) : [];
    if (registers.length > 0) return registers.map((part) => ({ measurement, field, ...part }));
    const sides =
      field === AUTHORITY
        ? {
            expected: spell(expected.authorizedBy),
            actual: [...authorityOf(entry.origin), ...statedBy(actual, entry)].join(", ") || undefined,
          }
        : {
            expected: spellValue(field, expected.values),
            actual: actual && spellValue(field, actual.values),
          };
    return [{ measurement, field, ...sides, ...(outcome && { reason: outcome }) }];
  });
}
