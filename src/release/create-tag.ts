import { type Input, readInput } from "../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../core/report.js";
import { comid } from "../formats/comid/comid.js";
import { coswid } from "../formats/coswid/coswid.js";
import { generationOf } from "../formats/generations/generations.js";
import type { Target } from "../formats/generations/targets.js";
import { openTemplate } from "../formats/template.js";
import type { Source } from "../schema/syntax/source.js";
import { draft, finish, type Job } from "./compose.js";
import { warnOfVariables } from "./variables.js";

export interface CreateOptions extends CommonOptions {
  /** The generation to write; `ietf` unless given. */
  target?: Target;
}

export type Created = WithFindings<{ bytes: Uint8Array }>;

export const templateNames = { comid: "a CoMID template", coswid: "a CoSWID template" } as const;
export type TemplatedTag = keyof typeof templateNames;

/** Makes a CoMID from a JSON or YAML template. Paths in it are relative to the template. */
export function createComid(template: Input, options: CreateOptions = {}): Promise<Created> {
  return createTag("comid", template, options);
}

/** Makes a CoSWID from a JSON or YAML template. Paths in it are relative to the template. */
export function createCoswid(template: Input, options: CreateOptions = {}): Promise<Created> {
  return createTag("coswid", template, options);
}

function createTag(kind: TemplatedTag, template: Input, options: CreateOptions): Promise<Created> {
  return reporting(options, async (report) => {
    const job = jobFor(options, report);
    const source = await openTemplate(readInput(template, report), templateNames[kind]);
    warnOfVariables(source, report);
    return { bytes: await composeTag(kind, source, job) };
  });
}

export function jobFor({ target }: CreateOptions, report: Report): Job {
  return { report, generation: generationOf(target) };
}

export async function composeTag(kind: TemplatedTag, source: Source, job: Job): Promise<Uint8Array> {
  if (kind === "comid") {
    const tag = await draft(comid, source, job);
    return finish(comid, tag, [tag.value["tag-identity"], "id"]);
  }
  const tag = await draft(coswid, source, job);
  return finish(coswid, tag, [tag.value, "tag-id"]);
}
