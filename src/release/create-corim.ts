import { encode } from "../cbor/encode.js";
import { Encoded, Tagged } from "../cbor/value.js";
import { type Content, type Input, readEmbeddedInput, readInput } from "../core/input.js";
import { reporting } from "../core/report.js";
import { periodOf } from "../formats/common/validity.js";
import { CORIM_TAG, corim } from "../formats/corim/corim.js";
import type { EmbeddedTag, TagKind } from "../formats/corim/embedded-tag.js";
import { readTags, warnOfDates } from "../formats/corim/read.js";
import { readTagFile } from "../formats/tags.js";
import { openTemplate } from "../formats/template.js";
import type { Source } from "../schema/syntax/source.js";
import { draft, finish, type Job } from "./compose.js";
import { type Created, type CreateOptions, jobFor } from "./create-tag.js";

/** Finished tags, which are checked and then embedded as they are, in this order. */
export interface CreateCorimOptions extends CreateOptions {
  comids?: readonly Input[];
  coswids?: readonly Input[];
  cots?: readonly Input[];
  cotls?: readonly Input[];
}

/** The key of each kind of tag, in options and in release files, in the order of embedding. */
export const tagLists = [
  ["comids", "comid"],
  ["coswids", "coswid"],
  ["cots", "cots"],
  ["cotls", "cotl"],
] as const;

/** The levels around a tag once its CoRIM is signed. */
const TAG_DEPTH = 6;

/** Bundles tags into an unsigned CoRIM. */
export function createCorim(template: Input, options: CreateCorimOptions): Promise<Created> {
  return reporting(options, async (report) => {
    const job = jobFor(options, report);
    const source = await report.attempt(() => openTemplate(readInput(template, report), "a CoRIM template"));
    const tags: (EmbeddedTag | undefined)[] = [];
    for (const [list, kind] of tagLists) {
      for (const input of options[list] ?? []) {
        tags.push(await report.attempt(() => finishedTag(kind, readEmbeddedInput(input, report), job)));
      }
    }
    if (!source) report.stopOnErrors();
    return { bytes: await bundle(source as Source, tags, job) };
  });
}

export function finishedTag(
  kind: TagKind,
  content: Content,
  { report, generation }: Job,
): EmbeddedTag | undefined {
  const tag = readTagFile(kind, content, { report, dialect: generation }, TAG_DEPTH);
  return tag && { kind, bytes: tag.bytes, offset: tag.offset };
}

/** A tag that is missing has left its error in the report. The template is still checked. */
export async function bundle(
  source: Source,
  tags: readonly (EmbeddedTag | undefined)[],
  job: Job,
): Promise<Uint8Array> {
  const { report, generation } = job;
  const { file, path, locate } = source;
  const manifest = await draft(corim, source, job);
  const { value, context } = manifest;
  readTags(value.tags, file, { report, dialect: generation, path, locate }, TAG_DEPTH);
  if (value.tags.length + tags.length === 0) {
    context.error("empty", "a CoRIM needs a tag; add a CoMID or a CoSWID");
  }
  if (value.validity) warnOfDates([periodOf("the CoRIM", value.validity)], file, new Date(), report);
  report.stopOnErrors();
  value.tags = [...value.tags, ...(tags as EmbeddedTag[])];
  const bytes = await finish(corim, manifest, [value, "corim-id"]);
  return generation.tagged ? encode(new Tagged(CORIM_TAG, new Encoded(bytes))) : bytes;
}
