import { encode } from "../../cbor/encode.js";
import type { CborMap, CborValue } from "../../cbor/value.js";
import { sameBytes } from "../../core/bytes.js";
import { failure, type Position } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import type { Step } from "../../schema/schema.js";
import { coswidField, indexOf } from "../coswid/index-values.js";
import { type ReadOptions, type ReadTag, readConvertedCoswid, readingContext } from "../tags.js";
import { namespaceCounter } from "../xml/parse.js";
import { isWhitespace, type XmlElement } from "../xml/tree.js";
import { type ChildRule, type ElementRule, entity, softwareIdentity, xmlNameOf } from "./elements.js";
import { isSignature, type SwidFile } from "./file.js";
import { cutOut, faultWithin, isAllowed, ruleOf } from "./foreign-elements.js";
import { ELEMENTS_LABEL, TEXT_LABEL } from "./labels.js";
import { SWID_NAMESPACE } from "./namespaces.js";
import { readAttributes } from "./read-attributes.js";
import { warnOfUnread } from "./remains.js";
import { reportFault } from "./repeats.js";

/** Reads each tag of an XML file as a CoSWID. Findings about the CoSWID point to lines and columns of the XML. */
export function readSwidTags(xml: SwidFile, options: ReadOptions): ReadTag[] {
  warnOfUnread(xml, options.report);
  const count = namespaceCounter(xml.text.length, (code, message, index) => {
    throw failure(code, message, { file: xml.file, ...xml.positionAt(index) });
  });
  return xml.tags.map(({ element }, index) =>
    readSwidTag(
      element,
      { xml, count },
      xml.tags.length > 1 ? { ...options, path: ["tags", index] } : options,
    ),
  );
}

/** For each CoSWID map, the index in the XML text of the element that it was made from. */
type Origins = Map<CborValue, number>;

interface Walk {
  readonly xml: SwidFile;
  /** Adds up the namespace declarations that are copied into foreign elements, and refuses a file with too many. */
  readonly count: ReturnType<typeof namespaceCounter>;
  readonly context: Context;
  readonly origins: Origins;
  at: XmlElement;
}

const TAG_VERSION = indexOf("tag-version");

function readSwidTag(
  element: XmlElement,
  { xml, count }: Pick<Walk, "xml" | "count">,
  options: ReadOptions,
): ReadTag {
  const context = readingContext(xml.file, { ...options, locate: () => xml.positionAt(walk.at.start) });
  const walk: Walk = { xml, count, context, origins: new Map(), at: element };
  if (element.namespace !== SWID_NAMESPACE) {
    context.warning(
      "deviation",
      `this tag is in the namespace ${element.namespace}; the standard's is ${SWID_NAMESPACE}`,
    );
  }
  const map = mapOf([element], softwareIdentity, walk);
  if (!map.has(TAG_VERSION)) map.set(TAG_VERSION, 0);

  const locate = locator(map, walk.origins, xml.positionAt, options.path?.length ?? 0);
  return readConvertedCoswid(encode(map), xml.file, { ...options, locate, nameOf: xmlNameOf });
}

/**
 * Finds the XML position of a path in the CoSWID. It is kept after reading, so it must not hold on to the large XML
 * tree.
 */
function locator(
  root: CborMap,
  origins: Origins,
  positionAt: SwidFile["positionAt"],
  outside: number,
): (path: readonly Step[]) => Position {
  return (path) => {
    let value: CborValue | undefined = root;
    let origin = origins.get(root) as number;
    for (const step of path.slice(outside)) {
      if (typeof step === "string")
        value = value instanceof Map ? value.get(coswidField(step)?.key ?? null) : undefined;
      else if (Array.isArray(value)) value = value[step];
      origin = origins.get(value ?? null) ?? origin;
    }
    return positionAt(origin);
  };
}

/** The CoSWID map for an element. The schema allows several Payload or Evidence elements, and those are merged. */
function mapOf(elements: readonly XmlElement[], rule: ElementRule, walk: Walk): CborMap {
  const { context } = walk;
  const content: ElementContent = { children: new Map(), foreign: [], text: [] };
  let map: CborMap | undefined;
  for (const element of elements) {
    walk.at = element;
    const entries = readAttributes(element, rule, context);
    if (map) merge(entries, map, rule, context);
    else map = entries;
    sortContent(element, rule, content, walk);
  }
  const entries = map as CborMap;
  // One generator gives its top directory a root but no name. A tag needs a name too, or no reader takes it for a
  // CoSWID.
  const name = rule.group || rule === softwareIdentity ? rule.attributes.get("name") : undefined;
  if (name && !entries.has(name.key)) {
    walk.at = elements[0] as XmlElement;
    reportFault(context, "no name", 'the attribute "name" is missing, and is read as empty; add it');
    entries.set(name.key, "");
  }
  if (content.foreign.length > 0) entries.set(ELEMENTS_LABEL, oneOrMore(content.foreign));
  if (content.text.length > 0) entries.set(TEXT_LABEL, oneOrMore(content.text));
  if (content.children.size > 0) addChildren(content.children, rule, entries, walk);
  const sorted = inOrder(entries);
  walk.origins.set(sorted, (elements[0] as XmlElement).start);
  return sorted;
}

interface ElementContent {
  readonly children: Map<ChildRule, XmlElement[]>;
  readonly foreign: string[];
  readonly text: string[];
}

function sortContent(element: XmlElement, rule: ElementRule, content: ElementContent, walk: Walk): void {
  const { context } = walk;
  for (const node of element.children) {
    if (node.kind === "text") {
      walk.at = element;
      readText(node.text, rule, content, context);
    }
    if (node.kind !== "element" || (rule === softwareIdentity && isSignature(node))) continue;
    walk.at = node;
    const child = ruleOf(node, rule);
    if (!child) {
      checkForeign(node, rule, context);
      const source = cutOut(node, walk.xml.text);
      walk.count(source.length - (node.end - node.start), node.start);
      content.foreign.push(source);
      continue;
    }
    if (node.namespace !== element.namespace && context.first(node.namespace)) {
      const where = node.namespace ? "another namespace than its parent" : "no namespace";
      context.error("swid-schema", `${node.local} is in ${where}; put it in that of SoftwareIdentity`);
    }
    if (!content.children.get(child)?.push(node)) content.children.set(child, [node]);
  }
}

function readText(
  text: string,
  { name, children }: ElementRule,
  content: ElementContent,
  context: Context,
): void {
  if (!isWhitespace(text)) {
    reportFault(
      context,
      `text in ${name}`,
      `${name} has the text ${quote(text.trim())} in it; use an attribute`,
    );
    content.text.push(text.trim());
  } else if (children.length === 0 && name !== entity.name && context.first(`blanks in ${name}`)) {
    context.warning("swid-schema", `the schema allows not even blanks in ${name}; write <${name} …/>`);
  }
}

function checkForeign(element: XmlElement, parent: ElementRule, context: Context): void {
  const { local } = element;
  if (!isAllowed(element, parent)) {
    reportFault(
      context,
      `<${local}`,
      `the schema has no element ${local} in ${parent.name}; move or remove it`,
    );
    return;
  }
  const fault = faultWithin(element);
  if (fault && context.first(fault)) {
    context.warning(
      "swid-schema",
      `the schema does not allow ${fault}; it is kept, but belongs in an attribute with a namespace`,
    );
  }
}

function addChildren(
  children: ElementContent["children"],
  rule: ElementRule,
  entries: CborMap,
  walk: Walk,
): void {
  const { path } = walk.context;
  const holder: CborMap = rule.group ? new Map() : entries;
  const outside = path.length;
  if (rule.group) path.push(rule.group);
  for (const [{ field, key, element }, found] of children) {
    path.push(field);
    const one = (child: XmlElement, index: number): CborMap => {
      path.push(index);
      const map = mapOf([child], element, walk);
      path.pop();
      return map;
    };
    holder.set(key, element.single ? mapOf(found, element, walk) : oneOrMore(found.map(one)));
    path.pop();
  }
  path.length = outside;
  if (rule.group) entries.set(indexOf(rule.group), inOrder(holder));
}

function merge(entries: CborMap, into: CborMap, { name }: ElementRule, context: Context): void {
  context.warning("deviation", `a tag has one ${name}; this one is read as part of the first`);
  for (const [key, value] of entries) {
    const first = into.get(key);
    if (first === undefined) into.set(key, value);
    else if (!sameBytes(encode(first), encode(value))) {
      context.ambiguity("duplicate-key", `this ${name} and the first differ in an attribute; make them one`);
    }
  }
}

function oneOrMore(values: CborValue[]): CborValue {
  return values.length === 1 ? (values[0] as CborValue) : values;
}

/** Encoding is far quicker where the keys are in order already. */
function inOrder(map: CborMap): CborMap {
  const sorted: CborMap = new Map();
  for (const key of [...map.keys()].sort(byEncoding)) sorted.set(key, map.get(key) as CborValue);
  return sorted;
}

/** The order of deterministic CBOR, for the usual keys: small numbers first, and then text by its length. */
function byEncoding(a: CborValue, b: CborValue): number {
  const rank = (key: CborValue): number => (typeof key === "number" ? key : 1000 + String(key).length);
  return rank(a) - rank(b) || (String(a) < String(b) ? -1 : 1);
}
