import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { removeArmour } from "../armour.js";
import { describeCbor } from "../document.js";
import { wrongKind } from "../kinds.js";
import { describeOtherFile } from "../other-file.js";
import { looksLikeXml } from "../xml/encoding.js";
import { parseXml } from "../xml/parse.js";
import { isElement, type XmlDocument, type XmlElement, type XmlFile } from "../xml/tree.js";
import { DSIG_NAMESPACE, isSwidNamespace, SWID_NAMESPACE } from "./namespaces.js";

export interface SwidElement {
  /** A SoftwareIdentity. */
  readonly element: XmlElement;
  readonly document: XmlDocument;
}

/** A parsed XML file with its tags. Reading and verifying share it, so they cannot disagree on which tags it has. */
export interface SwidFile extends XmlFile {
  /** Every SoftwareIdentity that is not inside another, in the order of the file. There is at least one. */
  readonly tags: readonly SwidElement[];
}

export function openSwidFile(given: Content, needed = "a SWID tag in XML"): SwidFile {
  const { file } = given;
  const content = looksLikeXml(given.bytes) ? given : { file, bytes: removeArmour(given.bytes) };
  if (!looksLikeXml(content.bytes)) {
    const found = describeCbor(given) ?? describeOtherFile(given.bytes);
    throw wrongKind(found, needed, { file });
  }
  const xml = parseXml(content);
  const tags = tagsIn(xml);
  if (tags.length > 0) return { ...xml, tags };
  const { root } = xml.documents[0] as XmlDocument;
  throw wrongKind(describeXml(root), needed, xml.placeOf(root));
}

export function tagsIn({ documents }: XmlFile): SwidElement[] {
  const within = (element: XmlElement): XmlElement[] =>
    isSoftwareIdentity(element) ? [element] : element.children.filter(isElement).flatMap(within);
  return documents.flatMap((document) => within(document.root).map((element) => ({ element, document })));
}

export function isSoftwareIdentity({ local, namespace }: XmlElement): boolean {
  return local === "SoftwareIdentity" && isSwidNamespace(namespace);
}

export function isSignature({ local, namespace }: XmlElement): boolean {
  return local === "Signature" && namespace === DSIG_NAMESPACE;
}

export function hasSignature({ documents }: XmlFile): boolean {
  const holds = (element: XmlElement): boolean =>
    isSignature(element) || element.children.some((child) => isElement(child) && holds(child));
  return documents.some(({ root }) => holds(root));
}

/** Says what an XML document is, for the message that it holds no SWID tag. */
export function describeXml(root: XmlElement): string {
  if (isSignature(root)) return "a detached XML signature";
  if (root.local === "software_identification_tag")
    return "a SWID tag of the 2009 edition, which is not read";
  if (root.local === "SoftwareIdentity") return `a SoftwareIdentity outside the namespace ${SWID_NAMESPACE}`;
  return `XML without a SWID tag, whose root is ${quote(root.local)}`;
}
