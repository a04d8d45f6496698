import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { isSignature, isSoftwareIdentity } from "../../formats/swid-xml/file.js";
import { isSwidNamespace } from "../../formats/swid-xml/namespaces.js";
import { type Canonicalization, isLeftOut, lineageOf, type Selection } from "../../formats/xml/canonical.js";
import type { XmlElement, XmlFile } from "../../formats/xml/tree.js";
import { holdsOnlyTimestamps } from "../timestamp/xades.js";
import { elementsIn, partsAt } from "./elements.js";

/** What a digest was found to be over. */
export interface DigestedPart {
  readonly top: XmlElement;
  readonly without?: Selection["without"];
  /** Missing where the bytes are signed. */
  readonly form?: Canonicalization;
}

const tagParts = /^(?:Entity|Evidence|Link|Meta|Payload|Directory|File|Process|Resource)$/;

/** A reader that goes by names alone takes these for tags, whatever their namespace. */
function isNamedAsTag({ local }: XmlElement): boolean {
  return local === "SoftwareIdentity" || local === "software_identification_tag";
}

/** The outermost tags, and what is named like one, that lie whole in an extent. */
export function tagsWithin({ top, without }: DigestedPart): XmlElement[] {
  if (lineageOf(top).some((element) => isLeftOut(element, without))) return [];
  return elementsIn(top, (element) => !isLeftOut(element, without) && !isSoftwareIdentity(element)).filter(
    isNamedAsTag,
  );
}

/** A signature does not cover itself, so anyone can put more into it. Inside a tag, that would be part of the tag. */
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

/** Where a transform leaves out every Signature, anyone can add one anywhere, with anything in it. */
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
