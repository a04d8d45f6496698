import { CorimkitError } from "../../core/findings.js";
import { parseXml } from "../xml/parse.js";
import { escapeAttribute } from "../xml/print.js";
import { namespacesInScope, qualifiedName, type XmlElement } from "../xml/tree.js";
import { type ChildRule, type ElementRule, entity, softwareIdentity } from "./elements.js";
import { isSwidNamespace } from "./namespaces.js";

/** The rule for a child. Some tools leave the children of a prefixed element without any namespace. */
export function ruleOf({ local, namespace }: XmlElement, parent: ElementRule): ChildRule | undefined {
  const rule = parent.children.find(({ element }) => element.name === local);
  return rule && (namespace === "" || isSwidNamespace(namespace)) ? rule : undefined;
}

/** Whether the schema allows an element that a CoSWID has no field for. */
export function isAllowed({ local, namespace }: XmlElement, parent: ElementRule): boolean {
  if (isSwidNamespace(namespace)) return parent === entity && local === "Meta";
  return parent === softwareIdentity && namespace !== "";
}

/** The element as it is written in `text`, with the declarations that it takes from those around it. */
export function cutOut(element: XmlElement, text: string): string {
  const source = text.slice(element.start, element.end).replace(/\r\n?/g, "\n");
  const inherited = new Map([["", ""], ...namespacesInScope(element.parent)]);
  for (const [prefix] of element.declarations) inherited.delete(prefix);
  const declarations = [...inherited]
    .filter(([prefix]) => prefix === "" || source.includes(`${prefix}:`))
    .map(([prefix, namespace]) => ` xmlns${prefix && ":"}${prefix}="${escapeAttribute(namespace)}"`);
  const afterName = 1 + qualifiedName(element).length;
  return source.slice(0, afterName) + declarations.join("") + source.slice(afterName);
}

/** What `cutOut` gave may have been edited since. Nothing, unless it is still one element. */
export function parseCutOut(source: unknown): { element: XmlElement; text: string } | undefined {
  if (typeof source !== "string") return undefined;
  try {
    const element = parseXml({ file: "", bytes: Buffer.from(source) }).documents[0]?.root;
    return element?.start === 0 && element.end === source.length
      ? { element, text: cutOut(element, source) }
      : undefined;
  } catch (error) {
    if (error instanceof CorimkitError) return undefined;
    throw error;
  }
}
