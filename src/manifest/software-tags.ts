import { openContent } from "../formats/corim/cose-message.js";
import { envelopeOf } from "../formats/corim/read.js";
import { type Document, openDocument, openFile } from "../formats/document.js";
import type { SwidFile } from "../formats/swid-xml/file.js";
import { type ReadOptions, type ReadTag, readingContext, readTag } from "../formats/tags.js";
import { readUswid, type UswidContainer } from "../formats/uswid/container.js";
import { uswidConventions } from "../formats/uswid/reading.js";
import type { IdentifiedFile } from "./identify.js";
import type { SbomUse } from "./sbom.js";

interface SoftwareTags {
  /** In the CoSWID model. One that cannot be read is missing, and is an error in the report. */
  readonly tags: ReadTag[];
  /** Whether the file has a signature. It has not been checked. */
  readonly signed: boolean;
  /** `xml.tags` has the element of each tag. */
  readonly xml?: SwidFile;
  readonly containers?: readonly UswidContainer[];
}

/** SWID XML, uSWID or an SBOM, which may have several tags. */
export function isCollection({ kind }: IdentifiedFile): boolean {
  return kind === "xml" || kind === "uswid" || kind === "sbom";
}

/** Reads SWID XML, a CoSWID with or without a signature, the uSWID containers in a file, or an SBOM. */
export async function readSoftwareTags(
  content: IdentifiedFile,
  options: ReadOptions,
  needed?: string,
  use: SbomUse = "reading",
): Promise<SoftwareTags> {
  const { file } = content;
  if (content.kind === "xml") {
    const { hasSignature, openSwidFile } = await import("../formats/swid-xml/file.js");
    const { readSwidTags } = await import("../formats/swid-xml/read.js");
    const xml = openSwidFile(content, needed);
    return { tags: readSwidTags(xml, options), signed: content.cms !== undefined || hasSignature(xml), xml };
  }
  if (content.kind === "sbom") {
    const { sbomOf, tagsOfSbom } = await import("./sbom.js");
    return { tags: tagsOfSbom(content, sbomOf(content), options, use), signed: false };
  }
  if (content.kind === "uswid") return readContainers(content, options);
  const document = openFile(content, ["coswid", "signed-coswid"], readingContext(file, options));
  const tag = readCoswid(document, file, options);
  return { tags: tag ? [tag] : [], signed: document?.kind === "signed-coswid" };
}

/** Reads a CoSWID, which may be the payload of a COSE message (RFC 9393, section 7). */
export function readCoswid(
  document: Document | undefined,
  file: string,
  options: ReadOptions,
): ReadTag | undefined {
  const message = document && envelopeOf(document, file, options).message;
  const unsigned = message
    ? openContent(message, "coswid", readingContext(file, options), document.depth)
    : document;
  return readTag("coswid", unsigned, file, options);
}

/** A CoSWID that is written from a tag cannot keep the CMS signature around it. */
export function reportLossOfCms({ file, cms }: IdentifiedFile, { report }: ReadOptions): void {
  const fix = "pass --allow-loss to go on without it, and sign the result";
  if (cms) report.loss("a converted tag cannot hold its CMS signature", fix, { file });
}

async function readContainers(content: IdentifiedFile, options: ReadOptions): Promise<SoftwareTags> {
  const { file } = content;
  const containers = await readUswid(content, options.report.maxSize);
  const tags: ReadTag[] = [];
  for (const [index, reader] of containers.flatMap((container) => container.tags).entries()) {
    const own = { ...options, ...uswidConventions, path: ["tags", index] };
    const tag = await options.report.attempt(() =>
      readTag("coswid", openDocument(reader, ["coswid"], readingContext(file, own), 1), file, own),
    );
    if (tag) tags.push(tag);
  }
  return { tags, signed: false, containers };
}
