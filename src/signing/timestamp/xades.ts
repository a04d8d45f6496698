// XAdES signature time stamps (ETSI EN 319 132-1, section 5.3), which are over the canonical SignatureValue.
import { utf8Bytes } from "../../core/bytes.js";
import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import { canonicalXml } from "../../formats/xml/canonical.js";
import { isElement, isWhitespace, type XmlElement, type XmlFile } from "../../formats/xml/tree.js";
import { base64Of, elementsAt, partsAt } from "../xmldsig/elements.js";
import { canonicalizationOf } from "../xmldsig/read.js";
import type { CarriedToken } from "./stamp.js";

export const XADES_NAMESPACE = "http://uri.etsi.org/01903/v1.3.2#";

/** From an Object down to the elements that hold the time stamps. */
export const propertiesPath: readonly string[] = [
  "QualifyingProperties",
  "UnsignedProperties",
  "UnsignedSignatureProperties",
];
const [STAMP, TOKEN] = ["SignatureTimeStamp", "EncapsulatedTimeStamp"];

export function xadesPartsAt(parent: XmlElement, path: readonly string[]): XmlElement[] {
  return elementsAt(parent, XADES_NAMESPACE, path);
}

/**
 * The tokens of a signature that `readSignature` has accepted. `tag` may have been put under a wrapper after stamping.
 */
export function tokensInXml(signature: XmlElement, xml: XmlFile, tag?: XmlElement): CarriedToken[] {
  const value = partsAt(signature, "SignatureValue")[0] as XmlElement;
  const stamps = partsAt(signature, "Object").flatMap((object) =>
    xadesPartsAt(object, [...propertiesPath, STAMP]),
  );
  return stamps.flatMap((stamp) => {
    const [method] = partsAt(stamp, "CanonicalizationMethod");
    return xadesPartsAt(stamp, [TOKEN]).map((element) => ({
      token: base64Of(element),
      place: { ...xml.placeOf(element), file: xml.file },
      // Worked out only for a token that is judged.
      get covered() {
        const form = method ? canonicalizationOf(method, xml) : ({ version: "1.0" } as const);
        return [undefined, tag].map((cutOut) => utf8Bytes(canonicalXml(value, form, { cutOut })));
      },
    }));
  });
}

/** Whether an Object holds nothing but time stamps. It then needs no signature, since each token has its own. */
export function holdsOnlyTimestamps(
  parent: XmlElement,
  [local, ...rest]: readonly string[] = [...propertiesPath, STAMP],
): boolean {
  const isExpected = (child: XmlElement): boolean =>
    local === undefined
      ? child.children.every((node) => !isElement(node)) &&
        [`${XADES_NAMESPACE} ${TOKEN}`, `${DSIG_NAMESPACE} CanonicalizationMethod`].includes(
          `${child.namespace} ${child.local}`,
        )
      : child.namespace === XADES_NAMESPACE && child.local === local && holdsOnlyTimestamps(child, rest);
  return (
    parent.children.some(isElement) &&
    parent.children.every((child) =>
      isElement(child) ? isExpected(child) : child.kind === "text" && isWhitespace(child.text),
    )
  );
}
