import type { Report } from "../../core/report.js";
import { isElement, isWhitespace, type XmlElement, type XmlNode } from "../xml/tree.js";
import { describeXml, isSignature, isSoftwareIdentity, type SwidFile } from "./file.js";
import { XSI_NAMESPACE } from "./namespaces.js";

/**
 * Reports what converting an XML file drops: comments, signatures, and elements around the tags. `chosen` has the tags
 * that the user picked, if any. What lies outside those is then not reported.
 */
export function reportRemains(xml: SwidFile, report: Report, chosen?: ReadonlySet<XmlElement>): void {
  const told = new Set<string>();
  const first = (topic: string): boolean => !told.has(topic) && Boolean(told.add(topic));

  function visit(node: XmlNode, parent: XmlElement | undefined, inTag: boolean): void {
    if (node.kind === "comment" || node.kind === "instruction") {
      if (chosen && !inTag) return;
      const what = node.kind === "comment" ? "comments" : "processing instructions";
      const place = parent ? xml.placeOf(parent) : { file: xml.file };
      if (first(what)) report.warning("form-changed", `the XML's ${what} are left out`, place);
    } else if (!isElement(node)) return;
    else if (isSignature(node) && (!inTag || isSoftwareIdentity(parent as XmlElement))) {
      const fix = "pass --allow-loss to go on without it, and sign the result";
      if (first("signature"))
        report.loss("a converted tag cannot hold its XML signature", fix, xml.placeOf(node));
    } else {
      const within = inTag || isSoftwareIdentity(node);
      if (chosen && within && !inTag && !chosen.has(node)) return;
      if (!within && !chosen && first(`<${node.local} ${holdsData(node)}`)) reportWrapper(node);
      for (const child of node.children) visit(child, node, within);
    }
  }

  function reportWrapper(element: XmlElement): void {
    const [what, place] = [`the element ${element.local}, which is outside the tags`, xml.placeOf(element)];
    if (holdsData(element)) report.loss(`a converted tag cannot hold ${what}`, "pass --allow-loss", place);
    else report.warning("form-changed", `${what}, is left out`, place);
  }

  for (const { children } of xml.documents) for (const node of children) visit(node, undefined, false);
}

/** Warns of elements that look like tags but are not read, so that the file does not pass as fully checked. */
export function warnOfUnread(xml: SwidFile, report: Report): void {
  const told = new Set<string>();
  const visit = (element: XmlElement): void => {
    if (isSoftwareIdentity(element)) return;
    if (element.local !== "SoftwareIdentity" && element.local !== "software_identification_tag") {
      for (const child of element.children) if (isElement(child)) visit(child);
    } else if (!told.has(element.local)) {
      told.add(element.local);
      const message = `this is ${describeXml(element)}, and is passed over with any like it; correct its namespace, or remove it`;
      report.warning("unchecked", message, xml.placeOf(element));
    }
  };
  for (const { root } of xml.documents) visit(root);
}

function holdsData({ attributes, children }: XmlElement): boolean {
  return (
    attributes.some(({ namespace }) => namespace !== XSI_NAMESPACE) ||
    children.some((node) => node.kind === "text" && !isWhitespace(node.text))
  );
}
