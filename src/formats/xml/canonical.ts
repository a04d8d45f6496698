import { joinBases } from "./base-uri.js";
import { escapeAttribute, escapeText } from "./print.js";
import {
  qualifiedName,
  XML_NAMESPACE,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
  type XmlText,
} from "./tree.js";

export interface Canonicalization {
  /** Canonical XML 1.0 or 1.1, or Exclusive XML Canonicalization 1.0. */
  readonly version: "1.0" | "1.1" | "exclusive";
  readonly comments?: boolean;
  /** The PrefixList of InclusiveNamespaces. The default namespace has the empty prefix. */
  readonly inclusivePrefixes?: readonly string[];
}

export interface Selection {
  /** The element to leave out, with all its content, or a test that picks such elements. */
  readonly without?: XmlElement | ((element: XmlElement) => boolean);
  /**
   * The element itself or an ancestor, to be treated as the root of a document. It inherits only the namespaces that it
   * uses.
   */
  readonly cutOut?: XmlElement;
  /** Replaces each text node, for working out how a signed document was changed. The top element has depth 0. */
  readonly text?: (node: XmlText, parent: XmlElement, depth: number) => string;
  /** Is called for each element, with the prefixes that are bound there in the canonical form. */
  readonly observe?: (element: XmlElement, rendered: ReadonlyMap<string, string | undefined>) => void;
}

type Declaration = XmlElement["declarations"][number];

/** The canonical form of a document, or of an element with its descendants. It is hashed as UTF-8. */
export function canonicalXml(
  top: XmlDocument | XmlElement,
  method: Canonicalization,
  selection: Selection = {},
): string {
  if (!("root" in top)) return canonicalElement(top, method, selection);
  return top.children
    .map((node) => (node.kind === "element" ? canonicalElement(node, method, selection) : leaf(node, method)))
    .filter(Boolean)
    .join("\n");
}

function canonicalElement(apex: XmlElement, method: Canonicalization, selection: Selection): string {
  const exclusive = method.version === "exclusive";
  const listed = new Set(method.inclusivePrefixes);
  const rendered = new Map<string, string | undefined>([["xml", XML_NAMESPACE]]);
  let [out, depth] = ["", -1];

  function write(element: XmlElement, bound: readonly Declaration[], own: readonly XmlAttribute[]): void {
    const wanted = exclusive
      ? [...bound.filter(([prefix]) => listed.has(prefix)), ...usedBy(element)]
      : bound;
    const hidden: [string, string | undefined][] = [];
    const name = qualifiedName(element);
    out += `<${name}`;
    for (const [prefix, namespace] of sorted(wanted, ([a], [b]) => byCodePoint(a, b))) {
      if ((rendered.get(prefix) ?? "") === namespace) continue;
      hidden.push([prefix, rendered.get(prefix)]);
      rendered.set(prefix, namespace);
      out += ` ${prefix ? `xmlns:${prefix}` : "xmlns"}="${escapeAttribute(namespace)}"`;
    }
    for (const attribute of sorted(own, byName))
      out += ` ${qualifiedName(attribute)}="${escapeAttribute(attribute.value)}"`;
    out += ">";
    selection.observe?.(element, rendered);
    depth++;
    for (const child of element.children) {
      if (child.kind === "text") out += escapeText(selection.text?.(child, element, depth) ?? child.text);
      else if (child.kind !== "element") out += leaf(child, method);
      else if (!isLeftOut(child, selection.without)) write(child, child.declarations, child.attributes);
    }
    depth--;
    out += `</${name}>`;
    for (const [prefix, namespace] of hidden) rendered.set(prefix, namespace);
  }

  const lineage = lineageOf(apex, selection.cutOut);
  const bound = new Map(selection.cutOut && borrowedBy(selection.cutOut));
  for (const { declarations } of [...lineage].reverse())
    for (const [prefix, namespace] of declarations) bound.set(prefix, namespace);
  write(apex, [...bound], exclusive ? apex.attributes : withInherited(apex, lineage, method));
  return out;
}

export function isLeftOut(element: XmlElement, without: Selection["without"]): boolean {
  return typeof without === "function" ? without(element) : element === without;
}

/** An element and its ancestors, up to `last` or to the root. */
export function lineageOf(element: XmlElement, last?: XmlElement): XmlElement[] {
  return element.parent && element !== last ? [element, ...lineageOf(element.parent, last)] : [element];
}

function leaf(node: Exclude<XmlNode, XmlElement>, { comments }: Canonicalization): string {
  if (node.kind === "instruction") return `<?${node.target}${node.text && " "}${node.text}?>`;
  return node.kind === "comment" && comments ? `<!--${node.text}-->` : "";
}

/** The namespaces that an element "visibly utilizes". */
function usedBy(element: XmlElement): Declaration[] {
  return [element, ...element.attributes.filter(({ prefix }) => prefix)].map(({ prefix, namespace }) => [
    prefix,
    namespace,
  ]);
}

/** The namespaces that are used inside an element, and declared only outside it. */
function borrowedBy(apex: XmlElement): Map<string, string> {
  const borrowed = new Map<string, string>();
  const declared = new Set<string>();
  const visit = (element: XmlElement): void => {
    const added = element.declarations.map(([prefix]) => prefix).filter((prefix) => !declared.has(prefix));
    for (const prefix of added) declared.add(prefix);
    for (const [prefix, namespace] of usedBy(element))
      if (!declared.has(prefix)) borrowed.set(prefix, namespace);
    for (const child of element.children) if (child.kind === "element") visit(child);
    for (const prefix of added) declared.delete(prefix);
  };
  if (apex.parent) visit(apex);
  return borrowed;
}

/** Section 2.4 of both versions: the xml: attributes of the ancestors that are left out. */
function withInherited(
  apex: XmlElement,
  lineage: readonly XmlElement[],
  { version }: Canonicalization,
): XmlAttribute[] {
  const found = new Map<string, XmlAttribute>();
  for (const element of lineage) {
    for (const attribute of element.attributes.filter(({ namespace }) => namespace === XML_NAMESPACE)) {
      const { local, value } = attribute;
      const nearer = found.get(local);
      if (nearer && version === "1.1" && local === "base")
        found.set(local, { ...nearer, value: joinBases(value, nearer.value) });
      const inherited = version === "1.0" || ["lang", "space", "base"].includes(local);
      if (!nearer && (inherited || element === apex)) found.set(local, attribute);
    }
  }
  const base = found.get("base");
  if (version === "1.1" && base?.value === "" && !apex.attributes.includes(base)) found.delete("base");
  return [...apex.attributes.filter(({ namespace }) => namespace !== XML_NAMESPACE), ...found.values()];
}

function sorted<T>(items: readonly T[], order: (a: T, b: T) => number): readonly T[] {
  return items.length < 2 ? items : [...items].sort(order);
}

function byName(a: XmlAttribute, b: XmlAttribute): number {
  return byCodePoint(a.namespace, b.namespace) || byCodePoint(a.local, b.local);
}

/** Compares by code point, as canonical XML requires. JavaScript's own order puts a surrogate pair before U+E000. */
function byCodePoint(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
