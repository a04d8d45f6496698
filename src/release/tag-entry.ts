import { CorimkitError, failure, type Place } from "../core/findings.js";
import { type Content, readInput } from "../core/input.js";
import type { Report } from "../core/report.js";
import { filePath } from "../formats/common/artifacts.js";
import { warnOfDates } from "../formats/common/validity.js";
import type { TagKind } from "../formats/corim/embedded-tag.js";
import { periodsOfTag } from "../formats/corim/tag-set.js";
import { type ReadOptions, readTagFile } from "../formats/tags.js";
import { openTemplate, type TemplateKind } from "../formats/template.js";
import { inStandardForm } from "../formats/uswid/reading.js";
import { type IdentifiedFile, identifyFile } from "../manifest/identify.js";
import { isCollection, readSoftwareTags } from "../manifest/software-tags.js";
import { besideFile } from "../node/paths.js";
import { Context } from "../schema/context.js";
import { textOf } from "../schema/syntax/node.js";
import { type ParsedFile, placeIn } from "../schema/syntax/source.js";
import { composeTag, type MadeTag } from "./create-tag.js";
import type { Job } from "./job.js";
import { asUswid, tagsFromUswid } from "./uswid-tags.js";

// An entry is a part of a release file or of a CoRIM template: an inline template, or the path of a file.

/** The levels of CBOR that a signed CoRIM puts around a tag. They count towards the limit on nesting. */
export const TAG_DEPTH = 6;

/** The tags that an entry stands for. XML, uSWID and a list of CoSWID templates may hold several. */
export async function tagsOfEntry(
  kind: TagKind,
  entry: ParsedFile,
  job: Job,
): Promise<(MadeTag | undefined)[]> {
  const content = readEntry(entry, job);
  return tagsOfContent(kind, entry, content, content && (await identifyFile(content)), job);
}

/** `content` is the file that the entry names, if it names one, and `found` is its kind. */
export async function tagsOfContent(
  kind: TagKind,
  entry: ParsedFile,
  content: Content | undefined,
  found: IdentifiedFile | undefined,
  job: Job,
): Promise<(MadeTag | undefined)[]> {
  if (found && (found.kind === "cbor" || (kind === "coswid" && isCollection(found))))
    return tagsIn(kind, found, job);
  const template = await templateOfEntry(kind, entry, job, content);
  const { root, path } = template;
  if (kind !== "coswid" || !content || !Array.isArray(root)) return [await composeTag(kind, template, job)];
  const tags: (MadeTag | undefined)[] = [];
  for (const [index, item] of root.entries())
    tags.push(
      await job.report.attempt(() =>
        composeTag(kind, { ...template, root: item, path: [...path, index] }, job),
      ),
    );
  return tags;
}

export async function templateOfEntry(
  kind: TemplateKind,
  entry: ParsedFile,
  job: Job,
  content = readEntry(entry, job),
): Promise<ParsedFile> {
  if (!content) return entry;
  const source = await openTemplate(content, kind);
  return job.prepare?.(source) ?? source;
}

export function readEntry(entry: ParsedFile, { report }: Job): Content | undefined {
  if (textOf(entry.root) === undefined) return undefined;
  const { errors } = report;
  const file = filePath.parse(entry.root, new Context({ ...entry, report }));
  report.stopOnErrors(errors);
  return readNamedFile(file, entry.file, () => placeIn(entry, entry.path), report);
}

/** Reads a file that `holder` names. If that fails, the error points at the line that names it. */
export function readNamedFile(name: string, holder: string, place: () => Place, report: Report): Content {
  const path = besideFile(holder, name);
  try {
    return readInput(path, report);
  } catch (error) {
    const [cause] = error instanceof CorimkitError ? error.findings : [];
    if (!cause) throw error;
    throw failure(cause.code, `${path}: ${cause.message}`, place());
  }
}

/** The options for checking a finished tag, which is then embedded unchanged. */
export function embedding({ report, generation, profiles, converting }: Job): ReadOptions {
  const purpose = converting ? "display" : "validate";
  return { report, purpose, dialect: generation, profiles, rules: !converting, onlyTo: "check" };
}

export async function finishedTags(
  kind: TagKind,
  content: Content,
  job: Job,
): Promise<(MadeTag | undefined)[]> {
  return tagsIn(kind, await identifyFile(content), job);
}

async function tagsIn(kind: TagKind, content: IdentifiedFile, job: Job): Promise<(MadeTag | undefined)[]> {
  if (kind === "coswid" && content.kind === "xml")
    return (await import("./xml-tags.js")).tagsFromXml(content, embedding(job), TAG_DEPTH);

  const firmware = kind === "coswid" ? asUswid(content) : undefined;
  if (firmware) return tagsFromUswid(firmware, embedding(job), TAG_DEPTH);

  if (kind === "coswid" && content.kind === "sbom") {
    const { tags } = await readSoftwareTags(content, embedding(job), undefined, "writing");
    if (tags.length > 0) return tags;
    throw failure("empty", "this SBOM has no component; check the step that made it", { file: content.file });
  }

  const tag = readTagFile(kind, content, embedding(job), TAG_DEPTH);
  warnOfDates(periodsOfTag(tag), content.file, new Date(), job.report);
  if (!tag?.context.reshaped) return [tag];
  job.report.notice("form-changed", "this CoSWID is embedded in the forms of RFC 9393", {
    file: content.file,
  });
  return [inStandardForm(tag)];
}
