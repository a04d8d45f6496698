import { utf8Bytes } from "../../core/bytes.js";
import { type ElementRule, softwareIdentity } from "../../formats/swid-xml/elements.js";
import { isSignature } from "../../formats/swid-xml/file.js";
import { ruleOf } from "../../formats/swid-xml/foreign-elements.js";
import { XSI_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import {
  type Canonicalization,
  canonicalXml,
  lineageOf,
  type Selection,
} from "../../formats/xml/canonical.js";
import { parseXml } from "../../formats/xml/parse.js";
import { attributeOf, isElement, type XmlDocument, type XmlElement } from "../../formats/xml/tree.js";
import { elementsIn } from "./elements.js";

// Finds what a canonical form leaves unsigned, although the reader of tags keeps it.

export interface CanonicalForm {
  readonly text: string;
  /**
   * The prefixes that are used in the value of an xsi:type but not declared in this form, each with the first element
   * that uses it.
   */
  readonly unbound: ReadonlyMap<string, XmlElement>;
}

export function canonicalForm(
  top: XmlDocument | XmlElement,
  method: Canonicalization,
  selection: Selection = {},
): CanonicalForm {
  const unbound = new Map<string, XmlElement>();
  const observe: Selection["observe"] = (element, rendered) => {
    const type = attributeOf(element, "type", XSI_NAMESPACE);
    if (type === undefined) return;
    const prefix = type.slice(0, Math.max(0, type.indexOf(":"))).trim();
    if (!unbound.has(prefix) && prefix !== "xml" && (rendered.get(prefix) ?? "") !== boundTo(prefix, element))
      unbound.set(prefix, element);
  };
  return { text: canonicalXml(top, method, { ...selection, observe }), unbound };
}

/** The form after several canonicalizations, of which each reads the text of the one before it. */
export function chainedForm(
  top: XmlDocument | XmlElement,
  [first, ...further]: readonly [Canonicalization, ...Canonicalization[]],
  selection: Selection,
  file: string,
): CanonicalForm {
  let form = canonicalForm(top, first, selection);
  const root = "root" in top ? top.root : top;
  for (const method of further) {
    const [document] = parseXml({ file, bytes: utf8Bytes(form.text) }).documents;
    const next = canonicalForm(document as XmlDocument, method);
    // The elements that were read again have no place in the file.
    const lost = [...next.unbound.keys()].map((prefix) => [prefix, root] as const);
    form = { text: next.text, unbound: new Map([...lost, ...form.unbound]) };
  }
  return form;
}

/** The one canonicalization that leaves out as much as these do together. */
export function combined(methods: readonly Canonicalization[]): Canonicalization {
  return {
    version: methods.some(({ version }) => version === "exclusive") ? "exclusive" : "1.0",
    comments: methods.every(({ comments }) => comments),
  };
}

function boundTo(prefix: string, element: XmlElement): string {
  for (const { declarations } of lineageOf(element)) {
    const found = declarations.find(([declared]) => declared === prefix);
    if (found) return found[1];
  }
  return "";
}

/**
 * Names the parts of a vendor's elements that this canonicalization leaves unsigned. The reader of tags keeps those
 * elements as they are written.
 */
export function unsignedInForeignElements(
  tag: XmlElement,
  { version, comments }: Canonicalization,
): string[] {
  const foreign = foreignElements(tag, softwareIdentity).flatMap((element) => elementsIn(element));
  const commented = foreign.some(({ children }) => children.some(({ kind }) => kind === "comment"));
  return [
    ...(commented && !comments ? ["the comments in a vendor's elements"] : []),
    ...(foreign.length > 0 && version === "exclusive"
      ? ["the namespaces in a vendor's elements that no name uses, since exclusive C14N leaves them out"]
      : []),
  ];
}

function foreignElements(parent: XmlElement, rule: ElementRule): XmlElement[] {
  return parent.children.filter(isElement).flatMap((child) => {
    const known = ruleOf(child, rule);
    if (known) return foreignElements(child, known.element);
    return rule === softwareIdentity && isSignature(child) ? [] : child;
  });
}
