import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { progress } from "../../core/progress.js";
import type { Report } from "../../core/report.js";
import type { AnyFile } from "../../formats/any-file.js";
import { requireListable } from "../../formats/listing-size.js";
import type { ReadTag } from "../../formats/tags.js";
import { inStandardForm } from "../../formats/uswid/reading.js";
import type { IdentifiedFile } from "../../manifest/identify.js";
import { warnOfInvalidTags } from "../../review/validate/before-writing.js";
import { type ConvertOptions, takesNoProfile } from "./notations.js";
import { outputFormats } from "./output-formats.js";
import { hasId, softwareTagsIn } from "./software-input.js";
import { idsOf } from "./software-writers.js";

/** Converts from or to a format that holds only software tags, such as SWID XML or uSWID. */
export async function convertSoftwareTags(
  content: IdentifiedFile,
  opened: AnyFile | undefined,
  options: ConvertOptions,
  report: Report,
): Promise<Uint8Array> {
  const { file } = content;
  if (options.profile !== undefined) throw takesNoProfile(file);
  const found = await softwareTagsIn(content, opened, options, report);
  progress.step("Converting to", options.to);
  report.stopOnErrors();
  if (found.length === 0)
    throw failure("empty", "this holds no software tag; convert a file that has one", { file });
  const format = outputFormats[options.to];
  if (format.isText) requireListable(found, content, report.maxSize);
  const tags = options.tag === undefined ? found : [chosen(found, options.tag, file)];
  // Tags from templates were checked when they were made.
  const wereMade = opened !== undefined && "source" in opened;
  if (!wereMade && ["cbor", "xml", "uswid"].includes(options.to)) await warnOfInvalidTags(tags);
  const { created, into } = options;
  // A template can keep a tag's older forms. The other formats get those of RFC 9393.
  const standard = options.to === "json" || options.to === "yaml" ? tags : tags.map(inStandardForm);
  return format.writeSoftware({ tags: standard, file, created, into, report });
}

function chosen(tags: readonly ReadTag[], id: string, file: string): ReadTag {
  const [tag, ...others] = tags.filter((candidate) => hasId(candidate, id));
  if (tag && others.length === 0) return tag;
  throw tag
    ? failure(
        "duplicate-tag",
        `several tags have the id ${quote(id)}; convert them all to json, and choose there`,
        { file },
      )
    : failure("invalid-value", `no software tag has the id ${quote(id)}; use one of ${idsOf(tags)}`, {
        file,
      });
}
