import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { type CborMap, Major } from "../../cbor/value.js";
import { fromHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { indexOf } from "../coswid/index-values.js";
import { attributeOf, XML_NAMESPACE, type XmlAttribute, type XmlElement } from "../xml/tree.js";
import { type AttributeRule, type ElementRule, file, softwareIdentity } from "./elements.js";
import { bindingOf } from "./foreign-elements.js";
import { hashAlgorithmOf, hashNamespace, isPlainHash, preferredHashes, veraisonHash } from "./hashes.js";
import { labelOf } from "./labels.js";
import {
  CBOR_ATTRIBUTE,
  COSWID_NAMESPACE,
  isSwidNamespace,
  NISTIR_8060_NAMESPACE,
  SWID_NAMESPACE,
  XSI_NAMESPACE,
} from "./namespaces.js";
import { reportFault } from "./repeats.js";
import { reservedFault } from "./reserved-attributes.js";

const HASH = indexOf("hash");
/** The keys that decide which files a tag lists. They may not hide in the CBOR attribute, which other tools ignore. */
const structure: readonly unknown[] = [
  "hash",
  "file",
  "directory",
  "path-elements",
  "payload",
  "evidence",
].map(indexOf);

/** Turns an element's attributes into the entries of its CoSWID map. */
export function readAttributes(element: XmlElement, rule: ElementRule, context: Context): CborMap {
  const entries: CborMap = new Map();
  const hash = rule === file ? readHash(element, entries, context) : undefined;
  for (const attribute of element.attributes) {
    const declared = declarationOf(attribute, element, rule, context);
    if (declared) readDeclared(attribute, declared, entries, context);
    else if (attribute !== hash) readForeign(attribute, element, rule, entries, context);
  }
  const carried = attributeOf(element, CBOR_ATTRIBUTE, COSWID_NAMESPACE);
  if (carried !== undefined && !readCarried(carried, element, rule, entries)) {
    const message = `the attribute "${CBOR_ATTRIBUTE}" of ${COSWID_NAMESPACE} is damaged, or disagrees with the element; remove it`;
    context.ambiguity("swid-schema", message);
  }
  return entries;
}

function declarationOf(
  { namespace, local }: XmlAttribute,
  element: XmlElement,
  rule: ElementRule,
  context: Context,
): AttributeRule | undefined {
  if (namespace === XML_NAMESPACE) return rule.attributes.get(`xml:${local}`);
  if (namespace !== "") return undefined;
  if (local !== "uniqueId" || rule !== softwareIdentity || attributeOf(element, "tagId") !== undefined) {
    return rule.attributes.get(local);
  }
  const message = '"uniqueId" is the name that the draft of 2014 had for "tagId"; rename it';
  if (element.namespace === SWID_NAMESPACE) context.error("swid-schema", message);
  else context.warning("deviation", message);
  return rule.attributes.get("tagId");
}

function readDeclared(
  attribute: XmlAttribute,
  { name, key, type }: AttributeRule,
  entries: CborMap,
  context: Context,
): void {
  const { value, expected, deviation, inexact } = type.read(attribute.value);
  if (expected) reportFault(context, name, `"${name}" is ${quote(attribute.value)}; write ${expected}`);
  else if (deviation && context.first(deviation)) context.warning("deviation", `"${name}": ${deviation}`);
  if (value !== undefined) entries.set(key, value);
  if (value === undefined || inexact) entries.set(labelOf(attribute), attribute.value);
}

function readForeign(
  attribute: XmlAttribute,
  element: XmlElement,
  rule: ElementRule,
  entries: CborMap,
  context: Context,
): void {
  const { namespace, local, value } = attribute;
  if (namespace === COSWID_NAMESPACE) {
    if (local !== CBOR_ATTRIBUTE) entries.set(local, value);
    return;
  }
  const isType = namespace === XSI_NAMESPACE && local === "type";
  const kept = isType ? resolved(value, element) : value;
  entries.set(labelOf(attribute), kept);
  const fault = reservedFault(attribute, kept, rule);
  if (fault) reportFault(context, local, `the schema does not allow ${fault}; remove it`);
  if (namespace.endsWith("/swid-2015-extensions-1.0.xsd")) {
    context.remark(
      `${namespace} is where NIST keeps the schema of its attributes; their namespace is ${NISTIR_8060_NAMESPACE}`,
    );
  }
  if ((namespace !== "" && !isSwidNamespace(namespace)) || !context.first(`${rule.name} ${local}`)) return;
  const message = `the schema has no attribute "${local}" on ${rule.name}; it is kept, but belongs in a namespace of your own`;
  const ofDraft = element.namespace !== SWID_NAMESPACE;
  context[rule.open || ofDraft ? "warning" : "error"]("swid-schema", message);
}

/** Replaces the prefix in the value of xsi:type by its namespace, since a prefix means nothing outside its document. */
function resolved(name: string, element: XmlElement): string {
  const [, prefix = "", local] = /^\s*(?:([^:]+):)?([^:\s]+)\s*$/.exec(name) ?? [];
  const namespace = bindingOf(prefix, element);
  if (!namespace || !local) return name;
  return labelOf({ namespace: isSwidNamespace(namespace) ? SWID_NAMESPACE : namespace, local });
}

/** Sets the hash-entry. Returns the attribute that it came from, unless that must also be kept as an extension. */
function readHash(element: XmlElement, entries: CborMap, context: Context): XmlAttribute | undefined {
  let best: { attribute: XmlAttribute; algorithm: string; bytes: Uint8Array; rank: number } | undefined;
  for (const attribute of element.attributes) {
    const algorithm = hashAlgorithmOf(attribute);
    if (!algorithm) continue;
    const [bytes, rank] = [fromHex(attribute.value.trim()), preferredHashes.indexOf(algorithm)];
    if (!bytes)
      reportFault(
        context,
        algorithm,
        `the ${algorithm} hash is not in hex; measure the file again`,
        "invalid-value",
      );
    else if (rank >= 0 && rank < (best?.rank ?? Infinity)) best = { attribute, algorithm, bytes, rank };
  }
  if (!best) return readPlainHash(element, entries, context);
  const { attribute, algorithm, bytes } = best;
  entries.set(HASH, [hashAlgorithm(algorithm)?.id ?? 0, bytes]);
  return attribute.local === "hash" && attribute.namespace === hashNamespace(algorithm)
    ? attribute
    : undefined;
}

function readPlainHash(element: XmlElement, entries: CborMap, context: Context): XmlAttribute | undefined {
  const attribute = element.attributes.find(isPlainHash);
  const hash = attribute && veraisonHash(attribute.value);
  if (!hash) return undefined;
  entries.set(HASH, [hash.id, hash.value]);
  const message = `hash="${hash.name};…" is how Veraison writes a hash; NISTIR 8060 has hex, in the algorithm's namespace`;
  if (context.first(message)) context.warning("deviation", message);
  return attribute;
}

/**
 * Adds the entries of corimkit's CBOR attribute. Returns false, and adds none, if it is damaged or contradicts the XML.
 */
function readCarried(hex: string, element: XmlElement, rule: ElementRule, entries: CborMap): boolean {
  const reader = new CborReader(fromHex(hex) ?? new Uint8Array());
  const { fatal, flaws } = scan(reader);
  if (fatal || flaws.length > 0 || reader.major !== Major.map) return false;
  const carried = reader.value() as CborMap;
  for (const [key, value] of carried) {
    const declared = rule.byKey.get(key);
    const spelled =
      declared?.name === "xml:lang"
        ? attributeOf(element, "lang", XML_NAMESPACE)
        : declared && attributeOf(element, declared.name);
    const agrees = declared
      ? declared.type.write(value) === spelled
      : !entries.has(key) && !isStructure(key, rule);
    if (!agrees) return false;
  }
  for (const [key, value] of carried) entries.set(key, value);
  return true;
}

export function isStructure(key: unknown, rule: ElementRule): boolean {
  return structure.includes(key) || rule.children.some((child) => child.key === key);
}
