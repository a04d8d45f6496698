import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { isSignature, isSoftwareIdentity } from "../../formats/swid-xml/file.js";
import { isSwidNamespace } from "../../formats/swid-xml/namespaces.js";
import { type Canonicalization, isLeftOut, lineageOf, type Selection } from "../../formats/xml/canonical.js";
import type { XmlElement, XmlFile } from "../../formats/xml/tree.js";
import { holdsOnlyTimestamps } from "../timestamp/xades.js";
import { elementsIn, partsAt } from "./elements.js";

/** The part of a file that a matching digest covers. */
export interface DigestedPart {
  readonly top: XmlElement;
  readonly without?: Selection["without"];
  /** The canonicalization. Missing where the file's exact bytes are signed. */
  readonly form?: Canonicalization;
}

const tagParts = /^(?:Entity|Evidence|Link|Meta|Payload|Directory|File|Process|Resource)$/;

/** Whether the element has the name of a tag. A reader that ignores namespaces would take it for one. */
function isNamedAsTag({ local }: XmlElement): boolean {
  return local === "SoftwareIdentity" || local === "software_identification_tag";
}

/** The outermost tags that lie wholly within the digested part, including elements that only have a tag's name. */
export function tagsWithin({ top, without }: DigestedPart): XmlElement[] {
  if (lineageOf(top).some((element) => isLeftOut(element, without))) return [];
  return elementsIn(top, (element) => !isLeftOut(element, without) && !isSoftwareIdentity(element)).filter(
    isNamedAsTag,
  );
}

/**
 * Refuses parts of a tag that are hidden in a Signature, and warns of unsigned Objects. A signature does not cover
 * itself, so anyone can add to it.
 */
export function checkUnsignedParts(
  signature: XmlElement,
  extents: readonly DigestedPart[],
  xml: XmlFile,
  report: Report,
): void {
  const signed = new Set(extents.filter(({ without }) => !without).map(({ top }) => top));
  refuseSmuggled(signature, signed, xml);
  for (const object of partsAt(signature, "Object")) {
    if (!elementsIn(object).some((element) => signed.has(element)) && !holdsOnlyTimestamps(object))
      report.warning("signature-scope", "this Object is not signed; do not rely on it", xml.placeOf(object));
  }
}

/**
 * For a transform that leaves out every Signature. Anyone can then add one anywhere, so the others are checked for
 * hidden content too.
 */
export function checkOtherSignatures(own: XmlElement, top: XmlElement, xml: XmlFile): void {
  for (const other of elementsIn(top, (element) => !isSignature(element)).filter(isSignature)) {
    if (other === own) continue;
    const tag = lineageOf(other).findLast(isNamedAsTag);
    if (tag && other.parent !== tag) {
      const message = `this Signature stands in ${other.parent?.local}, where it is an unsigned part of the tag; get the file as it was signed`;
      throw failure("signature-scope", message, xml.placeOf(other));
    }
    refuseSmuggled(other, new Set(), xml);
  }
}

function refuseSmuggled(signature: XmlElement, signed: ReadonlySet<XmlElement>, xml: XmlFile): void {
  const smuggled = elementsIn(signature, (element) => !signed.has(element)).find(
    (element) =>
      !signed.has(element) &&
      (isSwidNamespace(element.namespace) || isNamedAsTag(element) || tagParts.test(element.local)),
  );
  if (smuggled) {
    const message = `this ${smuggled.local} is inside the Signature, where it is not signed; get the file as it was signed`;
    throw failure("signature-scope", message, xml.placeOf(smuggled));
  }
}
