import type { Content } from "../core/input.js";
import { removeArmour } from "../formats/armour.js";
import { openDocument, openFile } from "../formats/document.js";
import type { SwidFile } from "../formats/swid-xml/file.js";
import { type ReadOptions, type ReadTag, readCoswid, readingContext, readTag } from "../formats/tags.js";
import { holdsUswid, readUswid, type UswidContainer } from "../formats/uswid/container.js";
import { looksLikeXml } from "../formats/xml/encoding.js";

interface SoftwareTags {
  /** In the CoSWID model. One that cannot be read is missing, and is an error in the report. */
  readonly tags: ReadTag[];
  /** Whether the file has a signature. It has not been checked. */
  readonly signed: boolean;
  /** `xml.tags` has the element of each tag. */
  readonly xml?: SwidFile;
  readonly containers?: readonly UswidContainer[];
}

/** SWID XML or uSWID, which may have several tags. */
export function isCollection({ bytes }: Content): boolean {
  return looksLikeXml(bytes) || holdsUswid(removeArmour(bytes));
}

/** Reads SWID XML, a CoSWID with or without a signature, or the uSWID containers in a file. */
export async function readSoftwareTags(
  content: Content,
  options: ReadOptions,
  needed?: string,
): Promise<SoftwareTags> {
  const { file } = content;
  if (looksLikeXml(content.bytes)) {
    const { hasSignature, openSwidFile } = await import("../formats/swid-xml/file.js");
    const { readSwidTags } = await import("../formats/swid-xml/read.js");
    const xml = openSwidFile(content, needed);
    return { tags: readSwidTags(xml, options), signed: hasSignature(xml), xml };
  }
  const bytes = removeArmour(content.bytes);
  if (holdsUswid(bytes)) return readContainers({ file, bytes }, options);
  const document = openFile(content, ["coswid", "signed-coswid"], readingContext(file, options));
  const tag = readCoswid(document, file, options);
  return { tags: tag ? [tag] : [], signed: document?.kind === "signed-coswid" };
}

async function readContainers(content: Content, options: ReadOptions): Promise<SoftwareTags> {
  const { file } = content;
  const containers = await readUswid(content, options.report.maxSize);
  const tags: ReadTag[] = [];
  for (const [index, reader] of containers.flatMap((container) => container.tags).entries()) {
    const own = { ...options, path: ["tags", index] };
    const tag = await options.report.attempt(() =>
      readTag("coswid", openDocument(reader, ["coswid"], readingContext(file, own), 1), file, own),
    );
    if (tag) tags.push(tag);
  }
  return { tags, signed: false, containers };
}
