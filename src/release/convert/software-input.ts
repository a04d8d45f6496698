import { CborReader } from "../../cbor/reader.js";
import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import type { AnyFile } from "../../formats/any-file.js";
import { identityOf } from "../../formats/corim/tag-set.js";
import { comparableId } from "../../formats/coswid/links.js";
import { reportRemains } from "../../formats/swid-xml/remains.js";
import { type ReadOptions, type ReadTag, readTagFile } from "../../formats/tags.js";
import { inStandardForm } from "../../formats/uswid/reading.js";
import type { IdentifiedFile } from "../../manifest/identify.js";
import { readSoftwareTags, reportLossOfCms } from "../../manifest/software-tags.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import { composeTag } from "../create-tag.js";
import { jobFor } from "../job.js";
import { openConvertible, readUnsigned, templateToCbor } from "./cbor-steps.js";
import { type ConvertOptions, NEEDED } from "./notations.js";
import { warnOfWrappers } from "./tag-template.js";

/** The software tags of any input. `opened` is missing for XML and uSWID. Any other content is reported as lost. */
export async function softwareTagsIn(
  content: IdentifiedFile,
  opened: AnyFile | undefined,
  options: ConvertOptions,
  report: Report,
): Promise<ReadTag[]> {
  const { file } = content;
  const printing = options.to === "json" || options.to === "yaml";
  // As in `verify`, an ambiguous input such as a duplicate key is an error, since no output would be faithful to it.
  const reading: ReadOptions = { report, purpose: "verify", exact: printing, keepFaults: printing };
  if (!opened) return inCollection(content, options.tag, reading);
  if ("cbor" in opened) return inCbor(opened.cbor, file, options, reading);
  if (opened.kind === "coswid") return ofTemplates(opened.source, reading);
  const { bytes } = await templateToCbor(opened.source, opened.kind, {}, report);
  return inCbor(new CborReader(bytes), file, options, { ...reading, locate: () => ({}) });
}

async function inCollection(
  content: IdentifiedFile,
  id: string | undefined,
  reading: ReadOptions,
): Promise<ReadTag[]> {
  const { tags, xml, containers } = await readSoftwareTags(content, reading, NEEDED, "writing");
  reportLossOfCms(content, reading);
  if (xml) {
    const chosen = xml.tags
      .filter((_, index) => hasId(tags[index] as ReadTag, id))
      .map(({ element }) => element);
    reportRemains(xml, reading.report, id === undefined ? undefined : new Set(chosen));
  }
  if (containers?.[0]?.offset) {
    reading.report.notice("form-changed", "only the uSWID data in this file is converted", {
      file: content.file,
    });
  }
  return tags.map(inStandardForm);
}

/** A UUID is the same in either case. */
export function hasId(tag: ReadTag, id: string | undefined): boolean {
  return comparableId(identityOf(tag)?.id) === comparableId(id);
}

function inCbor(
  cbor: CborReader,
  file: string,
  { to, tag }: ConvertOptions,
  reading: ReadOptions,
): ReadTag[] {
  const read = readUnsigned(openConvertible(cbor, file, reading), file, reading);
  if (!("corim" in read)) {
    if (to !== "json" && to !== "yaml") warnOfWrappers(read);
    if (read.kind === "coswid") return [read];
    throw failure(
      "wrong-kind",
      `this is no software tag, so it has no form in ${to}; convert it to json or yaml`,
      { file },
    );
  }
  const tags = read.tags.filter((inner): inner is ReadTag => inner?.kind === "coswid");
  const others = read.tags.length - tags.length;
  if (tags.length > 0 && tag === undefined) {
    const what = `the CoRIM's own fields${others > 0 ? `, nor the ${others} of its tags that are no CoSWID` : ""}`;
    reading.report.loss(`${to} cannot hold ${what}`, "name one CoSWID with --tag, or pass --allow-loss", {
      file,
    });
  }
  return tags;
}

/** Makes the tags of CoSWID templates. Findings about them still point into the template. */
async function ofTemplates(source: ParsedFile, reading: ReadOptions): Promise<ReadTag[]> {
  const { report } = reading;
  const { root, file, locate } = source;
  const job = { ...jobFor({}, report), converting: true };
  const templates = Array.isArray(root)
    ? root.map((item, index) => ({ ...source, root: item, path: [index] }))
    : [source];
  const tags: ReadTag[] = [];
  for (const template of templates) {
    const made = await report.attempt(() => composeTag("coswid", template, job));
    // Its faults have been reported already.
    const quiet = report.aside();
    const tag =
      made &&
      readTagFile(
        "coswid",
        { file, bytes: made.bytes },
        { ...reading, report: quiet, path: template.path, locate },
      );
    if (tag) tags.push({ ...tag, context: made.context });
    else for (const finding of quiet.findings) report.add(finding);
  }
  return tags;
}
