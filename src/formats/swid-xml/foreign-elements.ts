import { utf8Bytes } from "../../core/bytes.js";
import { CorimkitError } from "../../core/findings.js";
import { parseXml } from "../xml/parse.js";
import { escapeAttribute } from "../xml/print.js";
import { qualifiedName, type XmlElement } from "../xml/tree.js";
import { type ChildRule, type ElementRule, entity, softwareIdentity } from "./elements.js";
import { isSwidNamespace } from "./namespaces.js";

/** The rule for a child element. A child without a namespace counts too, since some tools prefix only the parent. */
export function ruleOf({ local, namespace }: XmlElement, parent: ElementRule): ChildRule | undefined {
  const rule = parent.children.find(({ element }) => element.name === local);
  return rule && (namespace === "" || isSwidNamespace(namespace)) ? rule : undefined;
}

/** Whether the schema allows an element that a CoSWID has no field for. */
export function isAllowed({ local, namespace }: XmlElement, parent: ElementRule): boolean {
  if (isSwidNamespace(namespace)) return parent === entity && local === "Meta";
  return parent === softwareIdentity && namespace !== "";
}

/** What breaks the schema inside an element that `isAllowed`. An Entity's Meta may have only namespaced attributes. */
export function faultWithin({ namespace, attributes, children }: XmlElement): string | undefined {
  if (!isSwidNamespace(namespace)) return undefined;
  const plain = attributes.find((attribute) => attribute.namespace === "");
  if (plain) return `the attribute "${plain.local}" on the Meta of an Entity`;
  return children.some(({ kind }) => kind === "element" || kind === "text")
    ? "content in the Meta of an Entity"
    : undefined;
}

const bindings = new WeakMap<XmlElement, Map<string, string>>();

/** The namespace that a prefix stands for at an element. Lookups are cached, since an element may declare very many. */
export function bindingOf(prefix: string, element: XmlElement | undefined): string | undefined {
  if (!element) return undefined;
  if (element.declarations.length > 0 && !bindings.has(element))
    bindings.set(element, new Map(element.declarations));
  return bindings.get(element)?.get(prefix) ?? bindingOf(prefix, element.parent);
}

/** The element's source text, with the namespace declarations that it inherits added, so that it can stand alone. */
export function cutOut(element: XmlElement, text: string): string {
  const source = text.slice(element.start, element.end).replace(/\r\n?/g, "\n");
  const own = new Set(element.declarations.map(([prefix]) => prefix));
  const used = new Set([
    "",
    ...Array.from(source.matchAll(/[\s<>"'/=([]([^\s<>"'/=([:]+):/g), ([, name]) => name as string),
  ]);
  const declarations = [...used].flatMap((prefix) => {
    const namespace = own.has(prefix)
      ? undefined
      : (bindingOf(prefix, element.parent) ?? (prefix ? undefined : ""));
    return namespace === undefined ? [] : ` xmlns${prefix && ":"}${prefix}="${escapeAttribute(namespace)}"`;
  });
  const afterName = 1 + qualifiedName(element).length;
  return source.slice(0, afterName) + declarations.join("") + source.slice(afterName);
}

/** Parses text from `cutOut`, which a user may have edited since. Returns undefined unless it is still one element. */
export function parseCutOut(source: unknown): { element: XmlElement; text: string } | undefined {
  if (typeof source !== "string") return undefined;
  try {
    const element = parseXml({ file: "", bytes: utf8Bytes(source) }).documents[0]?.root;
    return element?.start === 0 && element.end === source.length
      ? { element, text: cutOut(element, source) }
      : undefined;
  } catch (error) {
    if (error instanceof CorimkitError) return undefined;
    throw error;
  }
}
