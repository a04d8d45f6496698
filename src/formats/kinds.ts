import type { CborReader } from "../cbor/reader.js";
import { Major } from "../cbor/value.js";
import { type CorimkitError, failure, type Place } from "../core/findings.js";
import { Label } from "./corim/header-rules.js";

/** What a file can turn out to be, in words for a message. */
export const kindNames = {
  comid: "a CoMID",
  coswid: "a CoSWID",
  cots: "a CoTS store",
  cotl: "a CoTL",
  corim: "an unsigned CoRIM",
  "signed-corim": "a signed CoRIM",
  "signed-coswid": "a signed CoSWID",
  cose: "a COSE message with other content",
  "cose-header": "a COSE header",
  xcorim: "an XCoRIM deny list",
  evidence: "concise evidence",
} as const;
export type Kind = keyof typeof kindNames;

export function wrongKind(found: string, needed: string, place: Place): CorimkitError {
  return failure("wrong-kind", `this is ${found}; ${needed} is needed here`, place);
}

/** A cursor at the value of each key of a map. */
export function valuesByKey(reader: CborReader): Map<unknown, CborReader> {
  const values = new Map<unknown, CborReader>();
  const cursor = reader.fork();
  for (let left = cursor.enter(); cursor.more(left); left--) {
    const key = cursor.value();
    if (!values.has(key)) values.set(key, cursor.fork());
    // There is no need to skip the last value, which in a large tag is nearly all of it.
    if (left > 1) cursor.skip();
  }
  return values;
}

/** Tells untagged documents apart by the types at their first keys. */
export function kindByShape(reader: CborReader): Kind | undefined {
  if (reader.major === Major.array) {
    const [first] = reader.children(1);
    return first?.major === Major.map && kindByShape(first) === "cots" ? "cots" : undefined;
  }
  if (reader.major !== Major.map) return undefined;
  const values = valuesByKey(reader);
  const type = (key: number): number | undefined => values.get(key)?.major;
  if (type(1) === Major.array) return type(0) === Major.map ? "cotl" : "corim";
  if (type(1) === Major.text) return "coswid";
  if (values.get(1)?.atInteger && (type(Label.contentType) ?? type(Label.preimageContentType)) === Major.text)
    return "cose-header";
  if (type(2) === Major.array && type(6) === Major.map && type(4) !== Major.map) return "cots";
  return type(1) === Major.map && values.has(4) ? "comid" : undefined;
}
