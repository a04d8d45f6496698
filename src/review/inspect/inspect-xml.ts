import type { Report } from "../../core/report.js";
import {
  describeXml,
  hasSignature,
  isSignature,
  type SwidFile,
  tagsIn,
} from "../../formats/swid-xml/file.js";
import { readSwidTags } from "../../formats/swid-xml/read.js";
import { parseXml } from "../../formats/xml/parse.js";
import type { XmlDocument } from "../../formats/xml/tree.js";
import type { IdentifiedFile } from "../../manifest/identify.js";
import type { Inspection } from "./inspection.js";
import { noteOnlyNamed, shownTag } from "./shown.js";

/** Shows each tag as the template of its CoSWID. */
export async function inspectXml(content: IdentifiedFile, report: Report): Promise<Inspection> {
  const parsed = parseXml(content);
  const xml: SwidFile = { ...parsed, tags: tagsIn(parsed) };
  const { cms } = content;
  const signed = cms !== undefined || hasSignature(xml);
  const claims = signed
    ? await (await import("./xml-signatures.js")).signaturesOfXml(xml, cms)
    : { signatures: undefined };
  if (xml.tags.length === 0) {
    const { root } = xml.documents[0] as XmlDocument;
    noteOnlyNamed(xml.file, report);
    return { kind: isSignature(root) ? "xml-signature" : "xml", description: describeXml(root), ...claims };
  }
  const tags = readSwidTags(xml, { report, purpose: "display", thorough: true, onlyTo: "print" }).map(
    shownTag,
  );
  const what =
    tags.length > 1 ? `${tags.length} SWID tags` : `a${signed ? " signed" : "n unsigned"} SWID tag`;
  return {
    kind: signed ? "signed-swid" : "swid",
    description: `${what} in XML${layoutOf(xml)}${cms ? ", inside CMS" : ""}`,
    id: tags.length === 1 ? tags[0]?.id : undefined,
    ...claims,
    tags,
  };
}

function layoutOf({ documents, tags: [first] }: SwidFile): string {
  if (documents.length > 1) return `, in ${documents.length} documents`;
  return first?.element.parent ? `, inside the element ${first.document.root.local}` : "";
}
