import { fromBase64 } from "../../core/bytes.js";
import { isSignature } from "../../formats/swid-xml/file.js";
import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import { isElement, type XmlElement } from "../../formats/xml/tree.js";

/** An element and all below it, in the order of the file. */
export function elementsIn(
  top: XmlElement,
  enters: (element: XmlElement) => boolean = () => true,
): XmlElement[] {
  const found: XmlElement[] = [];
  const visit = (element: XmlElement): void => {
    found.push(element);
    if (enters(element)) for (const child of element.children) if (isElement(child)) visit(child);
  };
  visit(top);
  return found;
}

export function signaturesIn(top: XmlElement): XmlElement[] {
  return elementsIn(top).filter(isSignature);
}

/** The elements of XML Signature at the end of a path of names. */
export function partsAt(parent: XmlElement, ...path: string[]): XmlElement[] {
  return elementsAt(parent, DSIG_NAMESPACE, path);
}

/** The elements at the end of a path of names, all of which are in one namespace. */
export function elementsAt(
  parent: XmlElement,
  namespace: string,
  [local, ...rest]: readonly string[],
): XmlElement[] {
  if (local === undefined) return [parent];
  return parent.children
    .filter(isElement)
    .filter((child) => child.local === local && child.namespace === namespace)
    .flatMap((child) => elementsAt(child, namespace, rest));
}

/**
 * The text of an element. Returns nothing if it has other children too, since XML readers disagree on a value that a
 * comment splits.
 */
export function textOf({ children }: XmlElement): string | undefined {
  return children.every((child) => child.kind === "text")
    ? children.map(({ text }) => text).join("")
    : undefined;
}

export function base64Of(element: XmlElement): Uint8Array | undefined {
  const text = textOf(element);
  return text === undefined ? undefined : fromBase64(text);
}

/**
 * The key name and the certificates of KeyInfo. A certificate that is not base64 comes back empty. KeyValue and
 * RetrievalMethod are never read.
 */
export function keyInfoOf(signature: XmlElement): { keyName?: string; certificates: Uint8Array[] } {
  const [name] = partsAt(signature, "KeyInfo", "KeyName");
  return {
    keyName: name && textOf(name)?.trim(),
    certificates: partsAt(signature, "KeyInfo", "X509Data", "X509Certificate").map(
      (element) => base64Of(element) ?? new Uint8Array(),
    ),
  };
}
