import { toHex } from "../core/bytes.js";
import { ofType } from "../formats/common/of-type.js";
import { comparisons } from "../formats/profiles/conventions.js";
import type { Element, MeasurementValues } from "./claims.js";
import { unmapped } from "./rules.js";
import { holdsUnknown, spell, spellDigest } from "./spelling.js";

// What the indexes know about an element. A mark is a text that stands for one value, such as a digest under a key.
// Each function here may let more through than the rule of comparison does, but never less.

const comparedWhole: readonly (keyof MeasurementValues)[] = [
  "name",
  "version",
  "serial-number",
  "uuid",
  "ueid",
  "mac-addr",
  ...[...comparisons].flatMap(([name, comparison]) =>
    comparison === "equal" ? [name as keyof MeasurementValues] : [],
  ),
];

export function known<T>(value: T): T | undefined {
  return holdsUnknown(value) ? undefined : value;
}

/** Groups of marks. An element that satisfies this one has at least one mark of each group. */
export function marksOf({ id, values }: Element): string[][] {
  const groups = [[id]];
  const add = (field: string, marks: string[]): number =>
    groups.push(marks.map((mark) => `${id}\n${field}\n${mark}`));
  const [digests, address] = [known(values.digests), known(values["ip-addr"])];
  const raw = ofType(values["raw-value"], "bytes");
  if (digests) add("digests", digests.map(spellDigest));
  for (const register of known(values["integrity-registers"]) ?? []) {
    add(`register ${spell(register.id)}`, register.digests.map(spellDigest));
  }
  if (values.cryptokeys?.[0]) add("cryptokeys", [spell(values.cryptokeys[0])]);
  for (const field of comparedWhole) if (values[field] !== undefined) add(field, [spell(values[field])]);
  if (address) add("ip-addr", [spell(unmapped(address))]);
  if (raw) add("raw-value", [spell(raw)]);
  return groups;
}

/** The marks of a condition. A raw value under a mask gives none, since the evidence may have other bytes. */
export function wantedMarks(condition: Element): string[][] {
  const { "raw-value-mask": mask, "raw-value": _, ...unmasked } = condition.values;
  return marksOf(mask ? { ...condition, values: unmasked } : condition);
}

/** The parts of an element that a condition needs to be equal. Conditions with the same `name` need the same parts. */
export interface ConditionShape {
  readonly name: string;
  keyOf(element: Element): string;
}

export const idAlone: ConditionShape = { name: "", keyOf: ({ id }) => id };

export function shapeOf({ values }: Element): ConditionShape {
  const parts = new Map<string, (values: MeasurementValues) => unknown>();
  for (const field of comparedWhole)
    if (values[field] !== undefined) parts.set(field, (other) => other[field]);
  if (svnOf(values, false) !== undefined) parts.set("svn", (other) => svnOf(other, false));
  for (const flag of Object.keys(values.flags ?? {}).sort()) {
    parts.set(flag, ({ flags }) => flags?.[flag as keyof typeof flags]);
  }
  const mask = ofType(values["raw-value"], "masked")?.mask ?? values["raw-value-mask"];
  if (mask) parts.set(toHex(mask), (other) => underMask(other, mask));
  const readers = [...parts.values()];
  return {
    name: [...parts.keys()].join(),
    keyOf: (element) => [element.id, ...readers.map((read) => spell(read(element.values)))].join("\n"),
  };
}

function underMask({ "raw-value": raw }: MeasurementValues, mask: Uint8Array): Uint8Array | undefined {
  const value = ofType(known(raw), "masked")?.value ?? ofType(known(raw), "bytes");
  return value && Uint8Array.from(value, (octet, index) => octet & (mask[index] ?? 0xff));
}

function svnOf(values: MeasurementValues, isMinimum: boolean): number | undefined {
  const svn = known(values.svn);
  return svn && "type" in svn && (svn.type === "min-value") === isMinimum ? Number(svn.value) : undefined;
}

function endOf(values: MeasurementValues, end: "min" | "max"): number | undefined {
  const choice = known(values["int-range"]);
  const range = ofType(choice, "rawIntRange");
  const value = range
    ? (range[end] ?? (end === "min" ? -Infinity : Infinity))
    : ofType(choice, "rawIntInteger");
  return value === undefined ? undefined : Number(value);
}

/** The numbers by which elements are sorted. Rounding a large integer keeps the order, so no match is lost. */
export const scales = {
  svn: (values: MeasurementValues) => svnOf(values, false),
  minimum: (values: MeasurementValues) => svnOf(values, true),
  low: (values: MeasurementValues) => endOf(values, "min"),
  high: (values: MeasurementValues) => endOf(values, "max"),
};
export type Scale = keyof typeof scales;

/** Groups of intervals. An element that satisfies these values lies in at least one interval of each group. */
export function intervalsOf(values: MeasurementValues): [Scale, number, number][][] {
  const [minimum, low, high] = [scales.minimum(values), scales.low(values), scales.high(values)];
  const groups: [Scale, number, number][][] = [];
  if (minimum !== undefined) {
    groups.push([
      ["minimum", minimum, minimum],
      ["svn", minimum, Infinity],
    ]);
  }
  if (low !== undefined && high !== undefined) groups.push([["low", low, high]], [["high", low, high]]);
  return groups;
}

/** How far the numbers of two elements are apart, to choose among those that differ in as many fields. */
export function distance(expected: MeasurementValues, actual: MeasurementValues): number {
  const svn = (values: MeasurementValues): number =>
    scales.svn(values) ?? scales.minimum(values) ?? Number.NaN;
  const end = (values: MeasurementValues, scale: Scale): number => scales[scale](values) ?? Number.NaN;
  const gaps = [
    svn(expected) - svn(actual),
    scales.svn(expected) === undefined ? 0 : svn(actual) - svn(expected),
    end(expected, "low") - end(actual, "low"),
    end(actual, "high") - end(expected, "high"),
  ];
  return gaps.reduce((sum, gap) => (gap > 0 ? sum + Math.min(gap, Number.MAX_SAFE_INTEGER) : sum), 0);
}
