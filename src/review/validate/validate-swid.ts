import { CorimkitError, type Finding } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { counted, progress } from "../../core/progress.js";
import { Report, type WithFindings } from "../../core/report.js";
import { readableTagId } from "../../formats/common/tag-id.js";
import { asPart, asText } from "../../formats/coswid/parts.js";
import { generationOf } from "../../formats/generations/generations.js";
import { requireListable } from "../../formats/listing-size.js";
import { identifyFile } from "../../manifest/identify.js";
import { readSoftwareTags } from "../../manifest/software-tags.js";
import { type CheckedTag, type TagType, typeOf } from "./checked-tag.js";
import { checkLinks } from "./links.js";
import { adviseByNistir } from "./nistir-8060.js";
import type { ValidateOptions } from "./options.js";
import { checkRules } from "./rfc-9393.js";

export interface ValidatedTag {
  file: string;
  id?: string;
  name?: string;
  type: TagType;
}

export type FileVerdict = WithFindings<{ tags: ValidatedTag[] }>;

/**
 * Checks SWID tags in XML, CoSWIDs and uSWID containers, and the links between all their tags.
 * Returns the tags and the warnings if all are valid; throws otherwise.
 */
export async function validateSwid(
  inputs: Input | Input[],
  options: ValidateOptions = {},
): Promise<WithFindings<{ tags: ValidatedTag[] }>> {
  const verdicts = await judgeFiles(Array.isArray(inputs) ? inputs : [inputs], options);
  return orThrow({
    tags: verdicts.flatMap(({ tags }) => tags),
    findings: verdicts.flatMap(({ findings }) => findings),
  });
}

export function orThrow(verdict: FileVerdict): FileVerdict {
  if (verdict.findings.some(({ severity }) => severity === "error"))
    throw new CorimkitError(verdict.findings);
  return verdict;
}

/** Validates the inputs together, and returns a verdict for each. A link may point to a tag in an invalid file. */
export async function judgeFiles(inputs: readonly Input[], options: ValidateOptions): Promise<FileVerdict[]> {
  const files: { tags: CheckedTag[]; findings: Finding[] }[] = [];
  for (const input of counted(inputs, "inputs")) files.push(await judgeAlone(input, options));
  if (files.length > 0) progress.step("Checking the links between the tags");
  await checkLinks(files.flatMap(({ tags }) => tags));
  return files.map(({ tags, findings }) => ({ tags: tags.map(summary), findings }));
}

async function judgeAlone(
  input: Input,
  { target, ...options }: ValidateOptions,
): Promise<{ tags: CheckedTag[]; findings: Finding[] }> {
  const report = new Report(options);
  const dialect = target && generationOf(target);
  const read = await report.attempt(async () => {
    const content = await identifyFile(readInput(input, report));
    const found = await readSoftwareTags(content, {
      report,
      purpose: "validate",
      dialect,
      withoutTagRules: true,
    });
    requireListable(found.tags, content, report.maxSize);
    return found;
  });
  const tags = (read?.tags ?? []).flatMap((tag, index) => {
    const model = asPart(tag.model);
    return model ? [{ ...tag, model, element: read?.xml?.tags[index]?.element }] : [];
  });
  for (const tag of tags) {
    checkRules(tag);
    adviseByNistir(tag);
  }
  return { tags, findings: report.findings };
}

function summary({ model, context }: CheckedTag): ValidatedTag {
  const [id, name] = [readableTagId(model["tag-id"]), asText(model["software-name"])];
  return { file: context.options.file, id, name, type: typeOf(model) };
}
