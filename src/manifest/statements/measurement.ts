import { Encoded } from "../../cbor/value.js";
import { sameBytes, toHex } from "../../core/bytes.js";
import { ipv4MappedPrefix } from "../../formats/comid/addresses.js";
import { type Environment, environment } from "../../formats/comid/environment.js";
import {
  type Measurement,
  measuredElement,
  measurement,
  measurementValues,
} from "../../formats/comid/measurement.js";
import { ofType } from "../../formats/common/of-type.js";
import { versionScheme } from "../../formats/common/version-scheme.js";
import { hasBitField } from "../../formats/generations/op-flags.js";
import { wordingOfKey } from "../../formats/profiles/conventions.js";
import { fieldsOf, flatten, itemsOf, textOf, wordText } from "./flatten.js";
import {
  addValue,
  lineOf,
  quotedIfNeeded,
  type Statement,
  type StatementSubject,
  sortedSet,
  type TextFields,
} from "./statement.js";

type Measured = Pick<Statement, "key" | "name" | "fields" | "hasBitField">;
type Values = Measurement["value"];

export const environmentNames = ["vendor", "model", "layer", "index", "class-id", "instance", "group"];

export function subjectOf(value: Environment | Encoded | undefined): StatementSubject {
  const fields: TextFields = {};
  for (const [name, values] of Object.entries(fieldsOf(value, environment))) {
    const short = name === "class.id" ? "class-id" : name.replace("class.", "");
    fields[environmentNames.includes(short) ? short : name] = values;
  }
  const others = Object.keys(fields).filter((name) => !environmentNames.includes(name));
  return { fields, text: lineOf(fields, [...environmentNames, ...others.sort()]) };
}

/** The key, name and fields of a measurement, in the terms of the newest generation and profile. */
export function measuredIn(item: Measurement | Encoded): Measured {
  if (item instanceof Encoded) return { fields: fieldsOf(item) };
  const { key, value, "authorized-by": authorities, extensions } = item;
  const fields: TextFields = {};
  if (value instanceof Encoded) flatten(value, undefined, "value", fields);
  else if (value) {
    addValues(value, fields);
    addListFacts(value, fields);
  }
  flatten(authorities, measurement.fields["authorized-by"].schema, "authorized-by", fields);
  if (extensions) flatten({ extensions }, undefined, "measurement", fields);
  const keyText = key && keyOf(key, fields);
  return {
    key: keyText,
    name: (fields.label ?? fields.name)?.[0],
    fields,
    hasBitField: value && hasBitField(value),
  };
}

function keyOf(key: NonNullable<Measurement["key"]>, fields: TextFields): string {
  const wording = wordingOfKey(key);
  if (!wording) return textOf(key, measuredElement);
  const { parts = [], extensions } = wording;
  for (const { value, field, ifTaken } of parts) {
    if (value === undefined) continue;
    const text = textOf(value);
    fields[fields[field]?.some((other) => other !== text) ? ifTaken : field] = [text];
  }
  flatten({ extensions }, undefined, "key", fields);
  return wording.key;
}

function addValues(values: Values, fields: TextFields): void {
  const { version, "ip-addr": address } = values;
  const isMapped = address instanceof Uint8Array && sameBytes(address.subarray(0, 12), ipv4MappedPrefix);
  const respelled = version || isMapped || values["integrity-registers"] || values["raw-value"];
  if (!respelled) {
    flatten(values, measurementValues, "", fields);
    return;
  }
  const { version: _, "integrity-registers": registers, ...rest } = values;
  addVersion(version, fields);
  if (isMapped && address.length === 16) rest["ip-addr"] = address.subarray(12);
  if (addRawValue(values, fields)) rest["raw-value"] = rest["raw-value-mask"] = undefined;
  flatten(rest, measurementValues, "", fields);
  for (const register of itemsOf(registers)) {
    if (register instanceof Encoded) flatten(register, undefined, "integrity-registers", fields);
    else {
      const id = typeof register.id === "string" ? wordText(register.id) : register.id;
      flatten(register.digests, undefined, `integrity-registers.${id}`, fields);
    }
  }
}

/** A field is a set, which hides the order and the repetitions in a list. This adds them where they affect a match. */
function addListFacts({ cryptokeys, "integrity-registers": registers }: Values, fields: TextFields): void {
  const keys = fields.cryptokeys ?? [];
  if (Array.isArray(cryptokeys) && keys.length > 1) {
    addValue(fields, "cryptokeys-order", keys.map(quotedIfNeeded).join(", then "));
  }
  if (Array.isArray(registers) && registers.length === 0) addValue(fields, "integrity-registers", "{}");
  // A list that has an algorithm twice matches nothing, even with the same digest.
  for (const name in fields) {
    const values = fields[name] ?? [];
    if (sortedSet(values).length < values.length && /^(?:digests|integrity-registers)\./.test(name)) {
      addValue(fields, "repeated", name);
    }
  }
}

function addVersion(version: Values["version"], fields: TextFields): void {
  if (!version || version instanceof Encoded) flatten(version, undefined, "version", fields);
  else {
    const { value, scheme, ...rest } = version;
    flatten(value, undefined, "version", fields);
    // The text "semver" is a different scheme from the number that is printed as semver, so it gets quotes.
    const passesForNumber =
      typeof scheme === "string" && (/^-?\d+$/.test(scheme) || versionScheme.print(scheme) !== scheme);
    if (passesForNumber) addValue(fields, "version-scheme", JSON.stringify(scheme));
    else flatten(scheme, versionScheme, "version-scheme", fields);
    flatten(rest, undefined, "version", fields);
  }
}

/** Adds a raw value and its mask, in either form. A mask of all ones is left out. Returns false for other raw values. */
function addRawValue({ "raw-value": raw, "raw-value-mask": beside }: Values, fields: TextFields): boolean {
  const masked = beside ? undefined : ofType(raw, "masked");
  const [value, mask] = masked ? [masked.value, masked.mask] : [ofType(raw, "bytes"), beside];
  if (!(value instanceof Uint8Array) || mask instanceof Encoded) return false;
  addValue(fields, "raw-value", toHex(value));
  if (mask && (mask.length !== value.length || mask.some((octet) => octet !== 0xff))) {
    addValue(fields, "raw-value-mask", toHex(mask));
  }
  return true;
}
