import { CborReader } from "../cbor/reader.js";
import { Major } from "../cbor/value.js";
import { failure } from "../core/findings.js";
import { indexOf } from "../formats/coswid/index-values.js";
import { valuesByKey } from "../formats/kinds.js";
import { type ReadOptions, type ReadTag, readTagFile } from "../formats/tags.js";
import { lengthOfFirstCoswid } from "../formats/uswid/container.js";
import { inStandardForm } from "../formats/uswid/reading.js";
import type { IdentifiedFile } from "../manifest/identify.js";
import { readSoftwareTags } from "../manifest/software-tags.js";

/**
 * Gives the file back if it should be read as uSWID. That includes a single CoSWID that python-uswid made without a
 * tag-version, since such a tag cannot be embedded unchanged.
 */
export function asUswid(content: IdentifiedFile): IdentifiedFile | undefined {
  if (content.kind === "uswid") return content;
  const { length } = content.bytes;
  const reader = new CborReader(content.bytes);
  if (reader.major !== Major.map || lengthOfFirstCoswid(content.bytes) !== length) return undefined;
  const fields = valuesByKey(reader);
  const meta = fields.has(indexOf("tag-version")) ? undefined : fields.get(indexOf("software-meta"))?.value();
  const isTheirs = meta instanceof Map && meta.get(indexOf("generator")) === "uSWID";
  return isTheirs ? { ...content, kind: "uswid", bareTags: [{ offset: 0, length }] } : undefined;
}

/** Turns uSWID into CoSWIDs for a CoRIM, in the forms of RFC 9393. `depth` is the levels that will be around them. */
export async function tagsFromUswid(
  content: IdentifiedFile,
  options: ReadOptions,
  depth: number,
): Promise<ReadTag[]> {
  const { file } = content;
  const { report } = options;
  const { errors } = report;
  const { tags } = await readSoftwareTags(content, options);
  report.stopOnErrors(errors);
  if (tags.length === 0)
    throw failure("empty", "this holds no software tag; list a file that has one", { file });
  return tags.map(inStandardForm).map((tag) => {
    // What uSWID tolerates must not get into a CoRIM, so the new bytes are judged like any CoSWID.
    const own = report.aside();
    const { path } = tag.context.options;
    readTagFile(
      "coswid",
      { file, bytes: tag.bytes },
      { ...options, report: own, path, locate: tag.context.locate },
      depth,
    );
    for (const finding of own.findings) if (finding.severity === "error") report.add(finding);
    return tag;
  });
}
