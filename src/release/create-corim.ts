import { encode } from "../cbor/encode.js";
import { Encoded, Tagged } from "../cbor/value.js";
import { toHex } from "../core/bytes.js";
import { host } from "../core/host.js";
import { type Input, readEmbeddedInput, readInput } from "../core/input.js";
import { counted, progress } from "../core/progress.js";
import { reporting } from "../core/report.js";
import { formatTagId } from "../formats/common/tag-id.js";
import { periodOf, warnOfDates } from "../formats/common/validity.js";
import { CORIM_TAG, type Corim, corim } from "../formats/corim/corim.js";
import type { TagRequest } from "../formats/corim/embedded-tag.js";
import { profileNames } from "../formats/corim/profile.js";
import { readTagAt } from "../formats/corim/read.js";
import { checkTagSet } from "../formats/corim/tag-set.js";
import type { Generation } from "../formats/generations/generations.js";
import { openTemplate } from "../formats/template.js";
import type { ParsedFile } from "../schema/syntax/source.js";
import { type DraftModel, draft, finish } from "./compose.js";
import type { Created, MadeTag } from "./create-tag.js";
import { type CreateOptions, type Job, jobFor, takeTarget } from "./job.js";
import { embedding, finishedTags, TAG_DEPTH, tagsOfEntry } from "./tag-entry.js";

/**
 * The tags to put into a CoRIM, already in CBOR. They are validated, and then embedded unchanged in the order of these
 * options.
 */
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

/** Makes the tags of one input, once the CoRIM's target and profile are known. */
export type TagMaker = (job: Job) => Promise<(MadeTag | undefined)[]>;

/** Bundles tags into an unsigned CoRIM. */
export function createCorim(template: Input, options: CreateCorimOptions): Promise<Created> {
  return reporting(options, async (report) => {
    const source = await report.attempt(() => openTemplate(readInput(template, report), "corim"));
    const makers = tagLists.flatMap(([list, kind]) =>
      (options[list] ?? []).map(
        (input): TagMaker =>
          (job) =>
            finishedTags(kind, readEmbeddedInput(input, report), job),
      ),
    );
    return { bytes: (await bundle(source, makers, jobFor(options, report))).bytes };
  });
}

/**
 * Makes a CoRIM and its tags. If `template` could not be read, the tags are still checked, so that one run reports
 * all errors.
 */
export async function bundle(
  template: ParsedFile | undefined,
  makers: readonly TagMaker[],
  outer: Job,
): Promise<{ bytes: Uint8Array; id: string; generation: Generation }> {
  const { report } = outer;
  const [source, targeted] = template ? takeTarget(template, outer) : [undefined, outer];
  const manifest = source && (await draft(corim, source, targeted));
  const job = { ...targeted, profiles: profileNames(manifest?.value.profile) };

  const own = source && manifest ? await tagsOfTemplate(source, manifest, job) : [];
  const made: (MadeTag | undefined)[] = [];
  for (const make of counted(makers, "entries")) {
    for (const tag of (await report.attempt(() => make(job))) ?? [undefined]) made.push(tag);
  }
  progress.step("Bundling the tags");
  const given = withoutCopies(made, own);
  if (manifest) checkManifest(manifest, [...own, ...given], job);
  report.stopOnErrors();
  if (given.some((tag) => tag?.origin))
    (await import("./conflicts.js")).warnOfConflicts([...own, ...given] as MadeTag[], job);

  const { value } = manifest as DraftModel<Corim>;
  if (given.length > 0) value.tags = [...value.tags, ...(given as MadeTag[])];
  const bytes = await finish(corim, manifest as DraftModel<Corim>, [value, "corim-id"]);
  return {
    bytes: withCorimTag(bytes, job.generation),
    id: formatTagId(value["corim-id"]),
    generation: job.generation,
  };
}

/**
 * Drops each tag of a listed CoRIM that the release has already. Two releases often share one, such as the devices'
 * keys.
 */
function withoutCopies(
  tags: (MadeTag | undefined)[],
  others: readonly (MadeTag | undefined)[],
): (MadeTag | undefined)[] {
  const isListed = (tag: MadeTag | undefined): tag is MadeTag & { origin: "corim" } =>
    tag?.origin === "corim";
  if (!tags.some(isListed)) return tags;
  const contentOf = (tag: MadeTag): string => toHex(host.crypto.digest("sha-256", tag.bytes));
  const seen = new Set([...others, ...tags].flatMap((tag) => (tag && !isListed(tag) ? contentOf(tag) : [])));
  return tags.filter((tag) => {
    if (!isListed(tag)) return true;
    const content = contentOf(tag);
    const isNew = !seen.has(content);
    seen.add(content);
    return isNew;
  });
}

export function withCorimTag(map: Uint8Array, { tagged }: Generation): Uint8Array {
  return tagged ? encode(new Tagged(CORIM_TAG, new Encoded(map))) : map;
}

/** Makes the template's `{comid: …}` entries, and checks those that it holds as base64. */
async function tagsOfTemplate(
  source: ParsedFile,
  { value, context }: DraftModel<Corim>,
  job: Job,
): Promise<(MadeTag | undefined)[]> {
  const { file, path, locate } = source;
  const requests = context.deferred.filter((request): request is TagRequest => request.kind === "tag");
  const byTag = new Map<unknown, TagRequest>(requests.map((request) => [request.tag, request]));
  const tags: (MadeTag | undefined)[] = [];
  for (const [index, tag] of (Array.isArray(value.tags) ? value.tags : []).entries()) {
    const request = byTag.get(tag);
    if (!request) {
      tags.push(readTagAt(index, tag, file, { ...embedding(job), path, locate }, TAG_DEPTH));
      continue;
    }
    const { kind } = request.tag;
    const entry = { ...source, root: request.node, path: [...request.path, kind] };
    const [made, ...others] = (await job.report.attempt(() => tagsOfEntry(kind, entry, job))) ?? [];
    if (others.length > 0) {
      const message = 'this file has several tags; list it under "coswids" in a release file';
      job.report.error("invalid-value", message, context.place(entry.path));
    }
    if (made) value.tags[index] = made;
    tags.push(made);
  }
  return tags;
}

function checkManifest(
  { value, context }: DraftModel<Corim>,
  tags: readonly (MadeTag | undefined)[],
  job: Job,
): void {
  if (tags.length === 0 && Array.isArray(value.tags)) {
    context[job.converting ? "warning" : "error"]("empty", "a CoRIM needs a tag; add a CoMID or a CoSWID");
  }
  if (!job.converting) checkTagSet(tags, job.profiles ?? [], context);
  const period = value.validity && periodOf("the CoRIM", value.validity, () => context.placeOf("validity"));
  warnOfDates([period], context.options.file, new Date(), job.report);
}
