import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { isSoftwareIdentity } from "../../formats/swid-xml/file.js";
import { isSwidNamespace } from "../../formats/swid-xml/namespaces.js";
import { type Canonicalization, lineageOf } from "../../formats/xml/canonical.js";
import type { XmlElement, XmlFile } from "../../formats/xml/tree.js";
import { holdsOnlyTimestamps } from "../timestamp/xades.js";
import { elementsIn, partsAt } from "./elements.js";

/** What a digest was found to be over. */
export interface Extent {
  readonly top: XmlElement;
  readonly without?: XmlElement;
  /** Missing where the bytes are signed. */
  readonly form?: Canonicalization;
}

const tagParts = /^(?:Entity|Evidence|Link|Meta|Payload|Directory|File|Process|Resource)$/;

/** A reader that goes by names alone takes these for tags, whatever their namespace. */
export function isNamedAsTag({ local }: XmlElement): boolean {
  return local === "SoftwareIdentity" || local === "software_identification_tag";
}

/** The outermost tags, and what is named like one, that lie whole in an extent. */
export function tagsWithin({ top, without }: Extent): XmlElement[] {
  if (without && lineageOf(top).includes(without)) return [];
  return elementsIn(top, (element) => element !== without && !isSoftwareIdentity(element)).filter(
    isNamedAsTag,
  );
}

/** A signature does not cover itself, so anyone can put more into it. Inside a tag, that would be part of the tag. */
export function checkUnsignedParts(
  signature: XmlElement,
  extents: readonly Extent[],
  xml: XmlFile,
  report: Report,
): void {
  const signed = new Set(extents.filter(({ without }) => !without).map(({ top }) => top));
  const smuggled = elementsIn(signature, (element) => !signed.has(element)).find(
    (element) =>
      !signed.has(element) &&
      (isSwidNamespace(element.namespace) || isNamedAsTag(element) || tagParts.test(element.local)),
  );
  if (smuggled) {
    const message = `this ${smuggled.local} is inside the Signature, where it is not signed; get the file as it was signed`;
    throw failure("signature-scope", message, xml.placeOf(smuggled));
  }
  for (const object of partsAt(signature, "Object")) {
    if (!elementsIn(object).some((element) => signed.has(element)) && !holdsOnlyTimestamps(object))
      report.warning("signature-scope", "this Object is not signed; do not rely on it", xml.placeOf(object));
  }
}
