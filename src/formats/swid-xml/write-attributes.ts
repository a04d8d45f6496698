import { encode } from "../../cbor/encode.js";
import type { CborMap, CborValue } from "../../cbor/value.js";
import { sameBytes, toHex } from "../../core/bytes.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { notationOf } from "../../schema/item.js";
import { coswidField, indexOf } from "../coswid/index-values.js";
import { escapeAttribute, escapeControls, isLocalName, withLegalCharacters } from "../xml/print.js";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../xml/tree.js";
import { type AttributeRule, type ElementRule, file } from "./elements.js";
import { hashAlgorithmOf, hashLabel, hashNamespace, nameOfHash } from "./hashes.js";
import { type AttributeName, nameIn } from "./labels.js";
import {
  CBOR_ATTRIBUTE,
  COSWID_NAMESPACE,
  isSwidNamespace,
  SWID_NAMESPACE,
  XSI_NAMESPACE,
} from "./namespaces.js";
import type { Prefixes } from "./prefixes.js";
import { isStructure } from "./read-attributes.js";
import { unlessRepeated } from "./repeats.js";
import { reservedFault } from "./reserved-attributes.js";

export interface Writing {
  readonly context: Context;
  readonly prefixes: Prefixes;
  /** The attribute for each extension label so far. Every file of a large tag has the same few labels. */
  readonly attributes: Map<string, AttributeName | undefined>;
}

const HASH = indexOf("hash");

/** Reports something that XML cannot hold. The caller must leave it out. */
export function lose(what: string, { context }: Writing): void {
  const cause = unlessRepeated(context, what, `SWID XML cannot hold ${what}`);
  if (cause) context.options.report.loss(cause, "change it, or pass --allow-loss", context.place());
}

export function breakSchema(what: string, { context }: Writing, topic = what): void {
  if (context.first(topic))
    context.warning("swid-schema", `the XML does not pass the schema, since its input has ${what}`);
}

/** Writes the entries of a map as XML attributes, each after a space. It deletes from `entries` as it goes. */
export function writeAttributes(entries: CborMap, rule: ElementRule, writing: Writing): string {
  const carried: CborMap = new Map();
  let written = "";
  for (const declared of rule.attributes.values()) {
    const text = declaredText(declared, entries, carried, writing);
    if (text !== undefined) written += attribute(declared.name, text, writing);
  }
  if (rule === file) written += hashAttribute(entries, writing);
  for (const [key, value] of entries) {
    const name =
      typeof key === "string" && typeof value === "string" ? attributeFor(key, writing) : undefined;
    if (name) written += foreignAttribute(name, value as string, rule, writing);
    else if (isStructure(key, rule)) lose(`key ${key} in ${rule.name}`, writing);
    else carry(key, value, `the entry ${notationOf(key).slice(0, 80)}`, carried, writing);
  }
  if (carried.size === 0) return written;
  const name = writing.prefixes.qualify({ namespace: COSWID_NAMESPACE, local: CBOR_ATTRIBUTE });
  return written + attribute(name, toHex(encode(carried)), writing);
}

/** Matches all but the printable ASCII characters that need no escape. Most values have none. */
const needsCare = /[^ !#-%'-;=-~]/;

function attribute(name: string, text: string, writing: Writing): string {
  if (!needsCare.test(text)) return ` ${name}="${text}"`;
  const legal = withLegalCharacters(text);
  if (legal !== text) lose(`a control character in "${name}"`, writing);
  return ` ${name}="${escapeControls(escapeAttribute(legal))}"`;
}

function carry(key: CborValue, value: CborValue, what: string, carried: CborMap, { context }: Writing): void {
  carried.set(key, value);
  if (!context.first(what)) return;
  const message = `SWID XML cannot spell ${what}; it is kept in the attribute coswid:${CBOR_ATTRIBUTE}, which only corimkit reads`;
  context.warning("form-changed", message);
}

export function take(entries: CborMap, key: CborValue): CborValue | undefined {
  const value = entries.get(key);
  if (value !== undefined) entries.delete(key);
  return value;
}

function declaredText(
  rule: AttributeRule,
  entries: CborMap,
  carried: CborMap,
  writing: Writing,
): string | undefined {
  const { field, key, type } = rule;
  const value = take(entries, key);
  const kept = keptSpelling(rule, value, entries, writing);
  const text = kept ?? (value === undefined ? undefined : type.write(value));
  if (kept === undefined && value !== undefined) {
    if (text !== undefined && type.alters?.(value)) lose(`the spaces or signs in this "${field}"`, writing);
    else if (text === undefined || type.returns?.(value) === false)
      carry(key, value, `all of this "${field}"`, carried, writing);
  }
  if (text === undefined) {
    if (coswidField(field)?.always && field !== "tag-version") breakSchema(`no "${field}"`, writing);
    return undefined;
  }
  const { expected, deviation } = type.read(text);
  if (expected || (deviation && type.alters === undefined))
    breakSchema(`${quote(text)} as "${field}"`, writing, field);
  return text;
}

/** The attribute's original text, if reading kept it beside the value and the value has not been changed since. */
function keptSpelling(
  { name, label, type }: AttributeRule,
  value: CborValue | undefined,
  entries: CborMap,
  writing: Writing,
): string | undefined {
  const kept = entries.get(label);
  if (typeof kept !== "string") return undefined;
  entries.delete(label);
  const meant = type.read(kept).value ?? (name === "tagVersion" ? 0 : undefined);
  if (value === undefined || (meant !== undefined && sameBytes(encode(meant), encode(value)))) return kept;
  writing.context.warning(
    "form-changed",
    `the extension "${label}" no longer agrees with its field, and is left out`,
  );
  return undefined;
}

function hashAttribute(entries: CborMap, writing: Writing): string {
  const entry = take(entries, HASH);
  if (entry === undefined) return "";
  const [id, bytes] = Array.isArray(entry) && entry.length === 2 ? entry : [];
  const algorithm = typeof id === "number" || typeof id === "string" ? nameOfHash(id) : undefined;
  const namespace = algorithm && hashNamespace(algorithm);
  if (!namespace || !(bytes instanceof Uint8Array)) {
    lose(namespace || !algorithm ? "a hash of this form" : `a hash with the algorithm ${algorithm}`, writing);
    return "";
  }
  const hex = toHex(bytes);
  for (const [label, value] of entries) {
    if (typeof label !== "string" || String(value).trim().toLowerCase() !== hex) continue;
    const name = nameIn(label);
    if (name && hashAlgorithmOf(name) === algorithm) return "";
  }
  const name = { namespace, local: "hash" };
  if (take(entries, hashLabel(algorithm) as string) !== undefined)
    lose(`a second ${algorithm} hash of one file`, writing);
  return attribute(writing.prefixes.qualify(name), hex, writing);
}

/** The attribute for an extension's label, if XML allows one. A label without a namespace gets corimkit's. */
function attributeFor(label: string, { attributes }: Writing): AttributeName | undefined {
  if (!attributes.has(label)) attributes.set(label, usableName(label));
  return attributes.get(label);
}

function usableName(label: string): AttributeName | undefined {
  const fromXml = nameIn(label);
  const { namespace, local } = fromXml ?? { namespace: COSWID_NAMESPACE, local: label };
  const reserved = fromXml
    ? [XMLNS_NAMESPACE, COSWID_NAMESPACE].includes(namespace) ||
      (namespace === "" && local === "xmlns") ||
      (namespace === XML_NAMESPACE && local === "lang")
    : local === CBOR_ATTRIBUTE;
  const usable = isLocalName(local) && withLegalCharacters(namespace).trim() === namespace;
  return usable && !reserved ? { namespace, local } : undefined;
}

function foreignAttribute(name: AttributeName, value: string, rule: ElementRule, writing: Writing): string {
  const { namespace, local } = name;
  if (namespace === "" || isSwidNamespace(namespace))
    breakSchema(`the attribute "${local}" on ${rule.name}`, writing);
  const fault = reservedFault(name, value, rule);
  if (fault) breakSchema(fault, writing);
  const type = namespace === XSI_NAMESPACE && local === "type" ? nameIn(value) : undefined;
  const text = !type
    ? value
    : type.namespace === SWID_NAMESPACE
      ? type.local
      : writing.prefixes.qualify(type);
  return attribute(writing.prefixes.qualify(name), text, writing);
}
