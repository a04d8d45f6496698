import { diagnose } from "../../cbor/diagnostic.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded, Major } from "../../cbor/value.js";
import { toHex } from "../../core/bytes.js";
import { coseHash, hashAlgorithm } from "../../core/digests.js";
import { formatTime } from "../../core/time.js";
import type { Digest } from "../../formats/common/digest.js";
import { orderedLists, typeAliases } from "../../formats/profiles/conventions.js";
import type { Extension } from "../../schema/extensions.js";
import type { Field } from "../../schema/fields.js";
import { type MapValues, profileFields } from "../../schema/map-values.js";
import type { Parser, Schema } from "../../schema/schema.js";
import type { Shape } from "../../schema/shape.js";
import { keyText } from "./key-text.js";
import { addValue, lineOf, type TextFields } from "./statement.js";

// This walks whatever a model holds, so that a field which is declared later is compared and exported too.
// The declaration is used only to name numbers, and to print ids and addresses.

type Declaration = Parser<unknown> | undefined;
type Choice = { type: string; value: unknown };

const spelled: readonly unknown[] = ["UUID", "OID", "MAC address", "IP address", "id"];
/** These types are written without their name, since the value alone shows the type. */
const bareTypes = ["uint", "int", "exact-value", "rawIntInteger", "digest"];

const orderedList = new RegExp(`(?:^|\\.)(?:${orderedLists.join("|")})$`);

/** Any part of a model may be `Encoded`, which then stands for all the items. */
export function itemsOf<T>(list: readonly T[] | Encoded | undefined): readonly (T | Encoded)[] {
  return list instanceof Encoded ? [list] : (list ?? []);
}

export function fieldsOf(value: unknown, declaration?: Declaration): TextFields {
  const fields: TextFields = {};
  flatten(value, declaration, "", fields);
  return fields;
}

/** Adds all that a value holds to the fields, under `name` and below it. */
export function flatten(value: unknown, declaration: Declaration, name: string, fields: TextFields): void {
  if (value === undefined) return;
  if (Array.isArray(value)) flattenList(value, declaration, name, fields);
  else if (isMap(value)) flattenMap(value, declaration, name, fields);
  else addValue(fields, name || "value", textOf(value, declaration));
}

function flattenList(items: unknown[], declaration: Declaration, name: string, fields: TextFields): void {
  const item = shapeOf(declaration, "list")?.item;
  const isOrdered = orderedList.test(name);
  if (items.length === 0) addValue(fields, name || "value", "[]");
  for (const [index, value] of items.entries()) {
    if (isDigest(value)) addValue(fields, below(name, algorithmName(value.algorithm)), toHex(value.value));
    else addValue(fields, isOrdered ? `${name}.${index}` : name || "value", textOf(value, item));
  }
}

function flattenMap(map: MapValues, declaration: Declaration, name: string, fields: TextFields): void {
  const members = shapeOf(declaration, "mapping")?.members as readonly Field[] | undefined;
  if (name && members && Object.keys(map).length === 0) addValue(fields, name, "{}");
  for (const own in map) {
    if (own === "extensions" || map[own] === undefined) continue;
    const named = (field: Field): boolean => field.name === own;
    const member = members?.find(named) ?? map[profileFields]?.find(named);
    flatten(map[own], member?.schema, below(name, own), fields);
  }
  for (const extension of map.extensions ?? []) {
    addValue(fields, below(name, extensionName(extension)), textIn(extension.value, plain));
  }
}

function below(name: string, own: string): string {
  return name ? `${name}.${own}` : own;
}

/** One value as text. Different values give different texts. */
export function textOf(value: unknown, declaration?: Declaration): string {
  if (typeof value === "string") return plain(value);
  if (value instanceof Encoded) return `cbor(${diagnose(new CborReader(value.bytes), { sorted: true })})`;
  if (value instanceof Uint8Array) {
    return (spelled.includes(declaration?.shape.title) && printed(value, declaration)) || toHex(value);
  }
  if (typeof value !== "object" || value === null) {
    return (declaration?.shape.kind === "names" && printed(value, declaration)) || String(value);
  }
  if (isDigest(value)) return `${algorithmName(value.algorithm)}:${toHex(value.value)}`;
  if (isTime(value)) return timeText(value.seconds);
  return isChoice(value) ? choiceText(value, declaration) : `{${lineOf(fieldsOf(value, declaration))}}`;
}

export function timeText(seconds: number): string {
  return Number.isInteger(seconds) ? formatTime(seconds) : `${seconds} seconds after 1970`;
}

function choiceText({ type, value }: Choice, declaration: Declaration): string {
  if (type === "string" && typeof value === "string") return wordText(value);
  if (type === "octets" && Array.isArray(value)) return `octets:${value.map((item) => textOf(item))}`;
  const option = shapeOf(declaration, "choice")?.options.find(({ name }) => name === type);
  const text = (): string => textOf(value, option?.schema);
  if (bareTypes.includes(type)) return text();
  if (type === "min-value") return `at least ${text()}`;
  return keyText(type, value) ?? `${typeAliases.get(type) ?? type}:${text()}`;
}

/** For a text in a place that also allows numbers or typed values. It is quoted if it looks like one of those. */
export function wordText(text: string): string {
  return /^-?\d+$|^[\w.-]+:/.test(text) ? JSON.stringify(text) : plain(text);
}

function plain(text: string): string {
  return /^(?:"|cbor\(|\[\]$)/.test(text) ? JSON.stringify(text) : text;
}

function algorithmName(algorithm: Digest["algorithm"]): string {
  const known = hashAlgorithm(algorithm)?.name ?? coseHash(algorithm);
  return known ?? `${typeof algorithm === "string" ? wordText(algorithm.toLowerCase()) : algorithm}`;
}

function extensionName({ key }: Extension): string {
  const reader = new CborReader(key.bytes);
  return `extension ${reader.atInteger ? reader.integer() : textIn(key, wordText)}`;
}

function textIn(item: Encoded, spell: (text: string) => string): string {
  const reader = new CborReader(item.bytes);
  return reader.major === Major.text ? spell(reader.text()) : textOf(item);
}

function printed(value: unknown, declaration: Declaration): string | undefined {
  const text = (declaration as Schema<unknown>).print(value);
  return typeof text === "string" ? text : undefined;
}

function shapeOf<K extends Shape["kind"]>(
  declaration: Declaration,
  kind: K,
): Extract<Shape, { kind: K }> | undefined {
  const shape = declaration?.shape;
  if (shape?.kind === kind) return shape as Extract<Shape, { kind: K }>;
  if (shape?.kind !== "either") return undefined;
  return shape.parsers.map((parser) => shapeOf(parser, kind)).find(Boolean);
}

function isMap(value: unknown): value is MapValues {
  if (typeof value !== "object" || value === null || value instanceof Encoded) return false;
  return !(value instanceof Uint8Array || isDigest(value) || isChoice(value) || isTime(value));
}

function isDigest(value: unknown): value is Digest {
  return typeof value === "object" && value !== null && "algorithm" in value && "value" in value;
}

function isChoice(value: object): value is Choice {
  return "type" in value && "value" in value;
}

function isTime(value: object): value is { seconds: number } {
  return "seconds" in value;
}
