import { Encoded } from "../cbor/value.js";
import { failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { reporting, type WithFindings } from "../core/report.js";
import { asText, describeBinary } from "../core/text.js";
import type { Comid } from "../formats/comid/comid.js";
import { warnOfDates } from "../formats/common/validity.js";
import type { EmbeddedTag, TagKind } from "../formats/corim/embedded-tag.js";
import { type ModelledTag, periodsOfTag } from "../formats/corim/tag-set.js";
import { type CoswidTagOption, withCoswidTag } from "../formats/coswid/cbor-tag.js";
import { checkProfiles } from "../formats/profiles/registry.js";
import { tagSchemas } from "../formats/tags.js";
import { openTemplate } from "../formats/template.js";
import { looksLikeXml } from "../formats/xml/encoding.js";
import { warnOfInvalidTags } from "../review/validate/before-writing.js";
import type { ParsedFile } from "../schema/syntax/source.js";
import { draft, finish, type IdPlace } from "./compose.js";
import { type CreateOptions, type Job, jobFor, takeTarget } from "./job.js";
import { warnOfVariables } from "./variables.js";

export type Created = WithFindings<{ bytes: Uint8Array }>;

/** A tag that is ready to be embedded. */
export interface MadeTag extends EmbeddedTag, ModelledTag {
  /** Where a release has it from rows, or from a CoRIM that it lists. */
  readonly origin?: "for-each" | "corim";
}

/** Makes a CoMID from a JSON or YAML template. Paths in it are relative to the template. */
export function createComid(template: Input, options: CreateOptions = {}): Promise<Created> {
  return createTag("comid", template, options);
}

/** As `createComid`, but it opens no other file, and refuses a template that names one. */
export function createComidAlone(template: Input, options: CreateOptions): Promise<Created> {
  return createTag("comid", template, options, true);
}

/** Makes a CoSWID from a JSON or YAML template. Paths in it are relative to the template. */
export async function createCoswid(
  template: Input,
  options: CreateOptions & CoswidTagOption = {},
): Promise<Created> {
  const created = await createTag("coswid", template, options);
  return options.tagged ? { ...created, bytes: withCoswidTag(created.bytes) } : created;
}

/** Makes a CoTL from a JSON or YAML template. */
export function createCotl(template: Input, options: CreateOptions = {}): Promise<Created> {
  return createTag("cotl", template, options);
}

function createTag(kind: TagKind, template: Input, options: CreateOptions, alone = false): Promise<Created> {
  return reporting(options, async (report) => {
    const job = { alone, ...jobFor(options, report) };
    const content = readInput(template, report);
    if (
      kind === "coswid" &&
      looksLikeXml(content.bytes) &&
      !describeBinary(content.bytes, asText(content.bytes))
    ) {
      const message =
        "this is XML; a CoSWID template is needed here, and `convert` makes a CoSWID of a SWID tag";
      throw failure("wrong-kind", message, { file: content.file });
    }
    const source = await openTemplate(content, kind);
    warnOfVariables(source, report);
    return { bytes: (await composeTag(kind, kind === "coswid" ? onlyTag(source) : source, job)).bytes };
  });
}

/** python-uswid's JSON is a list even where it has one tag. */
function onlyTag(source: ParsedFile): ParsedFile {
  const { root, path, file } = source;
  if (!Array.isArray(root)) return source;
  if (root.length === 1) return { ...source, root: root[0], path: [...path, 0] };
  const message = `this is a list of ${root.length} tags, and a CoSWID is one; \`convert\` takes one with --tag, or writes all as uSWID`;
  throw failure("wrong-kind", message, { file });
}

export async function composeTag(kind: TagKind, template: ParsedFile, outer: Job): Promise<MadeTag> {
  const { errors } = outer.report;
  const [source, job] = takeTarget(template, outer);
  const { value: model, context } = await draft(tagSchemas[kind], source, job);
  const tag = { value: model, context, errors };
  if (kind === "comid" && !job.converting && !(model instanceof Encoded)) {
    checkProfiles(model as Comid, job.profiles ?? [], context);
  }
  if (kind === "coswid" && context.faults === 0) await warnOfInvalidTags([{ kind, model, context }]);
  warnOfDates(periodsOfTag({ kind, model, context }), source.file, new Date(), job.report);
  return {
    kind,
    model,
    context,
    offset: 0,
    bytes: await finish(tagSchemas[kind], tag, idPlace(kind, model as object)),
  };
}

function idPlace(kind: TagKind, model: { "tag-identity"?: object }): IdPlace {
  return kind === "coswid" ? [model, "tag-id"] : [model["tag-identity"], "id"];
}
