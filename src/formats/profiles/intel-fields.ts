import { Encoded } from "../../cbor/value.js";
import { enumeration } from "../../schema/enumeration.js";
import { type Model, named, optional, required } from "../../schema/fields.js";
import { anyNumberOf, list, oneOrList } from "../../schema/list.js";
import { orAny } from "../../schema/or-any.js";
import { record } from "../../schema/record.js";
import { checked } from "../../schema/rules.js";
import { bytes, int, numeric, text, uint } from "../../schema/scalars.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { either, titled } from "../../schema/shape.js";
import { textOf } from "../../schema/syntax/node.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";
import { cryptoKey } from "../comid/crypto-key.js";
import { maskedRawValue, range } from "../comid/measurement.js";
import { digest, isOneDigest } from "../common/digest.js";
import { time } from "../common/time.js";

// draft-cds-rats-intel-corim-profile, under the names that Veraison's templates give its fields and types.

const numberTypes = typeChoice({ int: alternative("integer", int), float: alternative("float", numeric) });

/** Veraison calls an integer from 0 up "uint". */
const number: typeof numberTypes = {
  ...numberTypes,
  shape: {
    ...typeChoice({ uint: alternative("integer", uint), ...numberTypes.types }).shape,
    title: "Intel operand",
    about: "The number that a condition compares with.",
  },
  parse: (node, context) =>
    textOf((node as { type?: unknown } | null)?.type) === "uint"
      ? numberTypes.parse({ ...(node as object), type: "int" }, context)
      : numberTypes.parse(node, context),
  print: (choice) =>
    !(choice instanceof Encoded) && choice.type === "int" && choice.value >= 0
      ? { type: "uint", value: choice.value }
      : numberTypes.print(choice),
};

export const numericOperators = {
  equal: 0,
  greater_than: 1,
  greater_or_equal: 2,
  less_than: 3,
  less_or_equal: 4,
};
export const setOperators = { member: 6, non_member: 7, subset: 8, superset: 9, disjoint: 10 };

const numericOperator = enumeration(numericOperators, { aliases: { "less_or equal": 4 } });
const setOperator = enumeration(setOperators);

const comparedNumber = titled(
  "Intel number",
  "A number, or a condition on one.",
  typeChoice({
    uint: alternative("integer", uint),
    "numeric-expression": alternative(
      60010,
      record({ "numeric-operator": required(0, numericOperator), "numeric-type": required(1, number) }),
    ),
    "exact-value": alternative(552, uint),
    "min-value": alternative(553, uint),
    range: alternative(564, range),
  }),
);

const digestSet = titled(
  "Intel digests",
  "Digests, or a set that a digest is or is not in.",
  typeChoice({
    digest: alternative("array", oneOrList(digest, isOneDigest)),
    "digest-expression": alternative(
      60020,
      record({
        "set-operator": required(0, setOperator),
        "set-digest": required(1, anyNumberOf(digest, isOneDigest)),
      }),
    ),
  }),
);

const textSet = titled(
  "Intel texts",
  "Texts, or a set that a text is or is not in.",
  typeChoice({
    string: alternative("array", anyNumberOf(text)),
    "string-expression": alternative(
      60021,
      record({ "set-operator": required(0, setOperator), "set-string": required(1, anyNumberOf(text)) }),
    ),
  }),
);

/** Lets one type of a choice stand without `{type, value}`, as text. */
function orBare<S extends Schema<Infer<S>>>(choice: S, type: string, bare: Schema<unknown>): S {
  return {
    ...choice,
    shape: either(bare, choice),
    parse: (node, context) =>
      choice.parse(textOf(node) === undefined ? node : { type, value: node }, context),
    print(value) {
      const chosen = value as { type?: string; value?: unknown };
      return chosen.type === type && !(chosen.value instanceof Encoded)
        ? bare.print(chosen.value)
        : choice.print(value);
    },
  };
}

const maskedValue = titled(
  "Intel bits",
  "Bytes, perhaps under a mask.",
  orBare(
    typeChoice({
      bytes: alternative("bytes", bytes),
      "tagged-bytes": alternative(560, bytes),
      masked: alternative(563, maskedRawValue),
      // Not in the draft, but Veraison's own examples have it.
      octets: alternative("array", anyNumberOf(uint)),
    }),
    "bytes",
    bytes,
  ),
);

const identifier = titled(
  "Intel id",
  "A number or bytes.",
  typeChoice({ uint: alternative("integer", uint), bytes: alternative("bytes", bytes) }),
);

const pceId = orBare(
  typeChoice({ string: alternative("text", text), uint: alternative("integer", uint) }),
  "string",
  text,
);

const componentSvns = checked(list(comparedNumber), ({ length }, context) => {
  if (length !== 16) context.error("wrong-length", `needs the SVNs of 16 components, found ${length}`);
});

const members = {
  teevendor: optional(-70, text),
  teemodel: optional(-71, text),
  tcbdate: optional(-72, orAny(time)),
  isvsvn: optional(-73, comparedNumber),
  instanceid: optional(-77, identifier),
  pceid: optional(-80, pceId),
  miscselect: optional(-81, maskedValue),
  attributes: optional(-82, maskedValue),
  mrtee: optional(-83, digestSet),
  mrsigner: optional(-84, digestSet),
  isvprodid: optional(-85, identifier),
  tcbevalnum: optional(-86, comparedNumber),
  tcbstatus: optional(-88, textSet),
  advisoryids: optional(-89, textSet),
  epoch: optional(-90, orAny(time)),
  teecryptokeys: optional(-91, list(cryptoKey)),
  platforminstanceid: optional(-101, bytes),
  tcbcompsvn: optional(-125, componentSvns),
};

export const intelFields = named(members);
/** What the profile adds to a measurement's values. */
export type IntelValues = Model<typeof members>;
