import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded } from "../../cbor/value.js";
import { sameBytes, toHex } from "../../core/bytes.js";
import { scratchContext } from "../../schema/context.js";
import type { Schema } from "../../schema/schema.js";
import type { Measurement } from "../comid/measurement.js";
import { algorithmName } from "../common/algorithm-name.js";
import type { Digest } from "../common/digest.js";
import { ofType } from "../common/of-type.js";
import { time } from "../common/time.js";
import { type IntelValues, intelFields, numericOperators, setOperators } from "./intel-fields.js";
import { type Comparison, type ComponentDifference, type Override, overrideOf } from "./profile.js";

// How draft-cds-rats-intel-corim-profile compares its values. The evidence is the left operand of each expression.

type Value<K extends keyof IntelValues> = Exclude<NonNullable<IntelValues[K]>, Encoded>;
type Outcome = boolean | string;
type Numeric = number | bigint;

/**
 * Evidence that holds a condition in place of a value matches only the same condition, as with the draft's minimums.
 */
function sameCondition<T>(schema: Schema<T>, expected: T, actual: T): Outcome {
  const bytesOf = (value: T): Uint8Array => encode(schema.write(value, scratchContext()));
  return (
    sameBytes(bytesOf(expected), bytesOf(actual)) || "a condition in evidence matches only the same condition"
  );
}

const relations: ReadonlyMap<unknown, [words: string, holds: (found: Numeric, bound: Numeric) => boolean]> =
  new Map([
    [numericOperators.equal, ["", (found, bound) => found >= bound && found <= bound]],
    [numericOperators.greater_than, ["more than ", (found, bound) => found > bound]],
    [numericOperators.greater_or_equal, ["at least ", (found, bound) => found >= bound]],
    [numericOperators.less_than, ["less than ", (found, bound) => found < bound]],
    [numericOperators.less_or_equal, ["at most ", (found, bound) => found <= bound]],
  ]);

/** Each type of number as the operators and bounds that must all hold. */
function boundsOf(number: Value<"isvsvn">): [operator: unknown, bound: unknown][] {
  const { equal, greater_or_equal: atLeast, less_or_equal: atMost } = numericOperators;
  switch (number.type) {
    case "numeric-expression": {
      const operand = number.value["numeric-type"];
      return [[number.value["numeric-operator"], ofType(operand, "int") ?? ofType(operand, "float")]];
    }
    case "range":
      return [
        [atLeast, number.value.min ?? -Infinity],
        [atMost, number.value.max ?? Infinity],
      ];
    default:
      return [[number.type === "min-value" ? atLeast : equal, number.value]];
  }
}

function compareNumber(expected: Value<"isvsvn">, actual: Value<"isvsvn">): Outcome {
  const found = ofType(actual, "uint") ?? ofType(actual, "exact-value");
  if (found === undefined) return sameCondition(intelFields.isvsvn.schema, expected, actual);
  if (ofType(ofType(expected, "numeric-expression")?.["numeric-type"], "float") !== undefined)
    return "the profile compares an integer only with an integer";
  for (const [operator, bound] of boundsOf(expected)) {
    const [, holds] = relations.get(operator) ?? [];
    if (!holds) return "the operator is not known";
    if (!holds(found, bound as Numeric)) return false;
  }
  return true;
}

function describeNumber(number: Value<"isvsvn">): string {
  return boundsOf(number)
    .map(([operator, bound]) => `${relations.get(operator)?.[0] ?? `operator ${operator} `}${bound}`)
    .join(" and ");
}

/** The component SVNs that do not match. Undefined unless both lists have all 16, each of a known type. */
function componentDifferences(expected: unknown, actual: unknown): ComponentDifference[] | undefined {
  const isWhole = (list: unknown): list is Value<"isvsvn">[] =>
    Array.isArray(list) &&
    list.length === 16 &&
    list.every((item) => "type" in item && !(item.value instanceof Encoded));
  if (!isWhole(expected) || !isWhole(actual)) return undefined;
  return expected.flatMap((wanted, index) => {
    const found = actual[index] as Value<"isvsvn">;
    if (compareNumber(wanted, found) === true) return [];
    return [{ component: `SVN ${index}`, expected: describeNumber(wanted), actual: describeNumber(found) }];
  });
}

/**
 * The draft defines `member` both as "the evidence is in the set" and the other way round. Only the first makes a
 * list of allowed values, which is how its examples use it.
 */
function compareSets(operator: unknown, wanted: readonly string[], found: readonly string[]): Outcome {
  const [set, present] = [new Set(wanted), new Set(found)];
  switch (operator) {
    case setOperators.member:
    case setOperators.subset:
      return found.every((item) => set.has(item));
    case setOperators.non_member:
    case setOperators.disjoint:
      return !found.some((item) => set.has(item));
    case setOperators.superset:
      return wanted.every((item) => present.has(item));
    default:
      return "the operator is not known";
  }
}

function sameSet(wanted: readonly string[], found: readonly string[]): boolean {
  return (
    compareSets(setOperators.subset, wanted, found) === true &&
    compareSets(setOperators.superset, wanted, found) === true
  );
}

function compareTexts(expected: Value<"tcbstatus">, actual: Value<"tcbstatus">): Outcome {
  if (actual.type !== "string") return sameCondition(intelFields.tcbstatus.schema, expected, actual);
  if (expected.type === "string") return sameSet(expected.value, actual.value);
  return compareSets(expected.value["set-operator"], expected.value["set-string"], actual.value);
}

/**
 * An empty list of advisories is a good result, but an empty list of statuses says nothing, and so meets no condition.
 */
function compareStatus(expected: Value<"tcbstatus">, actual: Value<"tcbstatus">): Outcome {
  const isUnstated = expected.type !== "string" && ofType(actual, "string")?.length === 0;
  return isUnstated ? "the evidence states no status" : compareTexts(expected, actual);
}

function compareDigests(expected: Value<"mrtee">, actual: Value<"mrtee">): Outcome {
  if (actual.type !== "digest") return sameCondition(intelFields.mrtee.schema, expected, actual);
  const texts = (digests: Digest | Digest[]): string[] =>
    [digests].flat().map(({ algorithm, value }) => `${algorithmName(algorithm)} ${toHex(value)}`);
  if (expected.type === "digest") {
    const [wanted, found] = [texts(expected.value), texts(actual.value)];
    return Array.isArray(expected.value)
      ? sameSet(wanted, found)
      : compareSets(setOperators.superset, wanted, found);
  }
  // A digest under an algorithm that the set does not use is neither in it nor outside it.
  const { "set-operator": operator, "set-digest": set } = expected.value;
  const algorithms = new Set(set.map(({ algorithm }) => algorithmName(algorithm)));
  const comparable = [actual.value]
    .flat()
    .filter(({ algorithm }) => set.length === 0 || algorithms.has(algorithmName(algorithm)));
  return comparable.length > 0
    ? compareSets(operator, texts(set), texts(comparable))
    : "there is no algorithm in common";
}

/** `attributes` or `miscselect` as one of the draft's raw values. */
export function rawValueOfBits(
  bits: NonNullable<IntelValues["attributes"]>,
): Measurement["value"]["raw-value"] {
  const masked = ofType(bits, "masked");
  if (masked) return { type: "masked", value: masked };
  const octets = ofType(bits, "octets");
  const fits = Array.isArray(octets) && octets.every((octet) => octet <= 0xff);
  const value = fits
    ? Uint8Array.from(octets, Number)
    : (ofType(bits, "bytes") ?? ofType(bits, "tagged-bytes"));
  return value && { type: "bytes", value };
}

function compareBits(expected: Value<"attributes">, actual: Value<"attributes">): Outcome {
  const [wanted, found] = [rawValueOfBits(expected), ofType(rawValueOfBits(actual), "bytes")];
  if (!found) return sameCondition(intelFields.attributes.schema, expected, actual);
  const { value, mask } = ofType(wanted, "masked") ?? { value: ofType(wanted, "bytes"), mask: undefined };
  if (mask && mask.length !== value.length) return "the mask and the value differ in length";
  return (
    value?.length === found.length &&
    value.every((octet, index) => ((octet ^ (found[index] as number)) & (mask?.[index] ?? 0xff)) === 0)
  );
}

/** A date may be text or a number. One that is not in the usual form is kept as it was encoded. */
function secondsOf(date: IntelValues["tcbdate"]): number | undefined {
  const read = date instanceof Encoded ? time.read(new CborReader(date.bytes), scratchContext()) : date;
  return read instanceof Encoded ? undefined : read?.seconds;
}

function sameTime(expected: IntelValues["tcbdate"], actual: IntelValues["tcbdate"]): boolean | undefined {
  const [wanted, found] = [secondsOf(expected), secondsOf(actual)];
  return wanted === undefined || found === undefined ? undefined : wanted === found;
}

export const intelComparisons: Readonly<Record<keyof IntelValues, Comparison>> = {
  teevendor: "equal",
  teemodel: "equal",
  tcbdate: "equal",
  isvsvn: compareNumber,
  instanceid: "equal",
  pceid: "equal",
  miscselect: compareBits,
  attributes: compareBits,
  mrtee: compareDigests,
  mrsigner: compareDigests,
  isvprodid: "equal",
  tcbevalnum: compareNumber,
  tcbstatus: compareStatus,
  advisoryids: compareTexts,
  epoch: "equal",
  teecryptokeys: "equal",
  platforminstanceid: "equal",
  tcbcompsvn: (expected, actual) => componentDifferences(expected, actual)?.length === 0,
};

/** Names the SVN that differs, and compares dates however they are encoded. */
export const compareIntelField: Override = overrideOf(
  ["tcbcompsvn", "tcbdate", "epoch"],
  (field, expected, actual) => {
    const [wanted, found] = [expected.values as IntelValues, actual.values as IntelValues];
    if (field === "tcbcompsvn") return componentDifferences(wanted.tcbcompsvn, found.tcbcompsvn);
    return field === "tcbdate" || field === "epoch" ? sameTime(wanted[field], found[field]) : undefined;
  },
);
