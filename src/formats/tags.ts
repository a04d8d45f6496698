import { CborReader } from "../cbor/reader.js";
import { Encoded } from "../cbor/value.js";
import type { Content } from "../core/input.js";
import { cborLocator } from "../schema/cbor-locator.js";
import { Context, type ContextOptions } from "../schema/context.js";
import { printItem } from "../schema/item.js";
import type { Json, Schema } from "../schema/schema.js";
import { type Comid, comid } from "./comid/comid.js";
import { type EmbeddedTag, type TagKind, tagNumbers } from "./corim/embedded-tag.js";
import type { ModelledTag } from "./corim/tag-set.js";
import { coswid, coswidWithoutRules } from "./coswid/coswid.js";
import { cotl } from "./cotl/cotl.js";
import { cots } from "./cots/cots.js";
import { type Document, openDocument, openFile } from "./document.js";
import { olderForms } from "./generations/generations.js";
import { checkProfiles, haveRules, vocabularyFor } from "./profiles/registry.js";

export const tagSchemas: Record<TagKind, Schema<unknown>> = { comid, coswid, cotl, cots };

/** A tag that has been read and checked. */
export interface ReadTag extends EmbeddedTag, ModelledTag, Pick<Document, "deterministic" | "wrappers"> {}

export interface ReadOptions extends Omit<ContextOptions, "file" | "forms" | "vocabulary"> {
  /** The profiles that the CoRIM names, which give further fields their names. */
  readonly profiles?: readonly string[];
  /** Whether the rules of those profiles are checked too. */
  readonly rules?: boolean;
  /**
   * Leaves `checkTagRules` to the caller, who can run it on a faulty CoSWID too. Reading runs it only on a sound one.
   */
  readonly withoutTagRules?: boolean;
}

export function readingContext(file: string, options: ReadOptions): Context {
  const { profiles, rules, onlyTo } = options;
  return new Context({
    ...options,
    file,
    forms: olderForms,
    vocabulary: vocabularyFor(profiles, options.report),
    onlyTo: rules && haveRules(profiles, options.report) ? undefined : onlyTo,
  });
}

/** Reads a tag from its own file. Its bytes are those of the map, without any tag around it. */
export function readTagFile(
  kind: TagKind,
  content: Content,
  options: ReadOptions,
  depth = 0,
): ReadTag | undefined {
  const context = readingContext(content.file, options);
  return readTag(kind, openFile(content, [kind], context, depth), content.file, options);
}

/** Reads a tag inside a CoRIM. Its bytes stay as they were embedded. */
export function readEmbeddedTag(
  tag: EmbeddedTag,
  file: string,
  options: ReadOptions,
  depth: number,
): ReadTag | undefined {
  const reader = new CborReader(tag.bytes, tag.offset);
  const read = readTag(
    tag.kind,
    openDocument(reader, [tag.kind], readingContext(file, options), depth),
    file,
    options,
  );
  if (read?.wrappers.includes(tagNumbers[tag.kind])) {
    read.context.warning(
      "deviation",
      `tag ${tagNumbers[tag.kind]} stands both around these bytes and inside them`,
    );
  }
  return read && { ...read, ...tag };
}

/** Reads a CoSWID that corimkit has just encoded from another notation, such as SWID XML or an SBOM. */
export function readConvertedCoswid(bytes: Uint8Array, file: string, options: ReadOptions): ReadTag {
  const document = { reader: new CborReader(bytes), deterministic: true, wrappers: [] };
  return readTag("coswid", document, file, options) as ReadTag;
}

export function readTag(
  kind: TagKind,
  document: Pick<Document, "reader" | "deterministic" | "wrappers"> | undefined,
  file: string,
  options: ReadOptions,
): ReadTag | undefined {
  if (!document) return undefined;
  const { deterministic, wrappers } = document;
  const reader = document.reader.fork();
  const { offset, position } = reader;
  const context = readingContext(file, options);
  const schema: Schema<unknown> =
    kind === "coswid" && options.withoutTagRules ? coswidWithoutRules : tagSchemas[kind];
  const locate = options.locate ?? cborLocator(schema, reader, context.options);
  [context.offset, context.deterministic] = [offset, deterministic];
  const model = schema.read(reader, context);
  context.locate = locate;
  if (options.rules && kind === "comid" && !(model instanceof Encoded)) {
    checkProfiles(model as Comid, options.profiles ?? [], context);
  }
  return { kind, model, offset, deterministic, wrappers, context, bytes: reader.source.subarray(position) };
}

/** The template that builds the tag again. */
export function printTag({ kind, model }: ReadTag): Json {
  return printItem(tagSchemas[kind], model);
}
