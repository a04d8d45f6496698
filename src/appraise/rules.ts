import { sameBytes } from "../core/bytes.js";
import { hashAlgorithm } from "../core/digests.js";
import { ipv4MappedPrefix } from "../formats/comid/addresses.js";
import type { Flags } from "../formats/comid/measurement.js";
import { algorithmName } from "../formats/common/algorithm-name.js";
import type { Digest } from "../formats/common/digest.js";
import { ofType } from "../formats/common/of-type.js";
import { hasBitField, safeFlags } from "../formats/generations/op-flags.js";
import { comparisons } from "../formats/profiles/conventions.js";
import type { Difference } from "./appraisal.js";
import type { MeasurementValues } from "./claims.js";
import { keptForLongLists } from "./long-lists.js";
import { holdsUnknown, spell } from "./spelling.js";
import { countSteps } from "./steps.js";

// The draft's "Rules of Comparison", one for each code point. Neither value holds anything unknown.

/** True for a match. A text is a mismatch with a reason, for cases where the two values alone do not explain it. */
export type Outcome = boolean | string;

export const NO_COMMON_ALGORITHM = "there is no algorithm in common";

type Known = Required<Omit<MeasurementValues, "extensions">>;
type Rule<T> = (expected: T, actual: T, all: MeasurementValues) => Outcome;
type Choice<K extends keyof Known> = Extract<Known[K], { type: string }>;

const equal: Rule<unknown> = (expected, actual) => spell(expected) === spell(actual);

function compareSvn(expected: Choice<"svn">, actual: Choice<"svn">): Outcome {
  if (actual.type !== "min-value") {
    return expected.type === "min-value" ? expected.value <= actual.value : expected.value === actual.value;
  }
  return (
    (expected.type === "min-value" && expected.value === actual.value) ||
    "a minimum in evidence matches only the same minimum"
  );
}

/** Returns a reason instead if the list is malformed, and so can match nothing. */
function byAlgorithm(digests: readonly Digest[], whose: string): Map<string, Uint8Array> | string {
  const values = new Map<string, Uint8Array>();
  for (const { algorithm, value } of digests) {
    const name = algorithmName(algorithm);
    if (values.has(name)) return `the ${whose} has ${name} twice`;
    if (value.length === 0 || value.length !== (hashAlgorithm(name)?.size ?? value.length)) {
      return `the ${whose} has a digest of the wrong length`;
    }
    values.set(name, value);
  }
  return values;
}

function compareDigests(expected: readonly Digest[], actual: readonly Digest[]): Outcome {
  countSteps(expected.length + actual.length);
  const [wanted, found] = [byAlgorithm(expected, "reference value"), byAlgorithm(actual, "evidence")];
  if (typeof wanted === "string") return wanted;
  if (typeof found === "string") return found;
  let common = false;
  for (const [name, value] of wanted) {
    const other = found.get(name);
    if (other && !sameBytes(value, other)) return false;
    common ||= other !== undefined;
  }
  return common || NO_COMMON_ALGORITHM;
}

function compareRawValue(
  expected: Choice<"raw-value">,
  actual: Choice<"raw-value">,
  all: MeasurementValues,
): Outcome {
  if (actual.type !== "bytes") return "a raw value in evidence may have no mask";
  const olderMask = all["raw-value-mask"];
  if (olderMask && expected.type === "masked") return "the reference value has two masks";
  const { value, mask } = expected.type === "masked" ? expected.value : { ...expected, mask: olderMask };
  if (mask && mask.length !== value.length) return "the mask and the value differ in length";
  countSteps(value.length >> 6);
  return (
    value.length === actual.value.length &&
    value.every((octet, index) => ((octet ^ (actual.value[index] as number)) & (mask?.[index] ?? 0xff)) === 0)
  );
}

/** An integer is the range of itself alone, which gives all four of the draft's cases. */
function compareRange(expected: Choice<"int-range">, actual: Choice<"int-range">): Outcome {
  const ends = (choice: Choice<"int-range">) =>
    choice.type === "rawIntRange" ? choice.value : { min: choice.value, max: choice.value };
  const [outer, inner] = [ends(expected), ends(actual)];
  return (
    (outer.min === null || (inner.min !== null && inner.min >= outer.min)) &&
    (outer.max === null || (inner.max !== null && inner.max <= outer.max))
  );
}

function compareFlags(expected: Flags, actual: Flags, all: MeasurementValues): Outcome {
  const namesOf = (flags: Flags) => Object.keys(flags) as (keyof Flags)[];
  if (namesOf(expected).some((name) => actual[name] !== expected[name])) return false;
  // Evidence may leave out a flag whose bit is clear, as for the same manifest in a later generation.
  const unsafe = namesOf(hasBitField(all) ? safeFlags : {}).find(
    (name) => expected[name] === undefined && actual[name] === !safeFlags[name],
  );
  return !unsafe || `the reference value is a bit field, which wants ${unsafe}: ${safeFlags[unsafe]}`;
}

const compareKeys: Rule<Known["cryptokeys"]> = (expected, actual) =>
  expected.every((key, index) => {
    countSteps(1);
    return spell(key) === spell(actual[index]);
  });

type Registers = Known["integrity-registers"];
type RegisterDifference = Omit<Difference, "measurement" | "field">;

/** Many triples may each ask for one register of a long list. */
const digestsById = keptForLongLists(
  (registers: Registers) => new Map(registers.map(({ id, digests }) => [id, digests])),
);

function* differingRegisters(expected: Registers, actual: Registers): Generator<RegisterDifference> {
  const found = digestsById(actual);
  for (const { id, digests } of expected) {
    countSteps(1);
    const other = found.get(id);
    const outcome = other ? compareDigests(digests, other) : "the evidence does not have it";
    if (outcome === true) continue;
    const component = `register ${spell(id)}`;
    const reason = `${component}: ${outcome || "the digests differ"}`;
    yield { component, expected: spell(digests), actual: other && spell(other), reason };
  }
}

const compareRegisters: Rule<Registers> = (expected, actual) =>
  differingRegisters(expected, actual).next().value?.reason ?? true;

/** One for each register that differs. There are none where the registers cannot be compared at all. */
export function registerDifferences(
  expected: MeasurementValues,
  actual: MeasurementValues,
): RegisterDifference[] {
  const [wanted, found] = [expected["integrity-registers"], actual["integrity-registers"]];
  return wanted && found && !holdsUnknown([wanted, found]) ? [...differingRegisters(wanted, found)] : [];
}

/** One generation writes an IPv4 address in 16 bytes. */
export function unmapped(address: Uint8Array): Uint8Array {
  const mapped = address.length === 16 && sameBytes(address.subarray(0, 12), ipv4MappedPrefix);
  return mapped ? address.subarray(12) : address;
}

const declared: { [K in keyof Known]?: Rule<[Choice<K>] extends [never] ? Known[K] : Choice<K>> } = {
  version: equal,
  svn: compareSvn,
  digests: compareDigests,
  flags: compareFlags,
  "raw-value": compareRawValue,
  // The mask is compared as a part of the raw value, and means nothing alone.
  "raw-value-mask": undefined,
  "mac-addr": equal,
  "ip-addr": (expected, actual) => sameBytes(unmapped(expected), unmapped(actual)),
  "serial-number": equal,
  ueid: equal,
  uuid: equal,
  name: equal,
  cryptokeys: compareKeys,
  "integrity-registers": compareRegisters,
  "int-range": compareRange,
};

/** The draft's rules, and those that profiles supply for their own fields. */
export const rules = new Map<string, unknown>([
  ...Object.entries(declared),
  ...[...comparisons].map(
    ([name, comparison]) => [name, comparison === "equal" ? equal : comparison] as const,
  ),
]) as ReadonlyMap<string, Rule<unknown> | undefined>;

/** The value under a field, with the mask that belongs to it. */
export function spellValue(field: string, values: MeasurementValues): string | undefined {
  const value = values[field as keyof MeasurementValues];
  if (value === undefined) return undefined;
  const { version, "raw-value": raw, "raw-value-mask": mask, extensions = [] } = values;
  if (field === "extensions")
    return extensions.map((item) => `${spell(item.key)}: ${spell(item.value)}`).join(", ");
  if (field === "version" && version && Object.keys(version).join() === "value") return spell(version.value);
  const masked = field === "raw-value" && mask && ofType(raw, "bytes");
  return spell(masked ? { type: "masked", value: { value: masked, mask } } : value);
}
