import { CborReader } from "../cbor/reader.js";
import { Major } from "../cbor/value.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { Context, type ContextOptions } from "../schema/context.js";
import { printEscaped, printItem } from "../schema/item.js";
import type { Json, Schema } from "../schema/schema.js";
import { comid } from "./comid/comid.js";
import type { EmbeddedTag, TagKind } from "./corim/embedded-tag.js";
import { coswid } from "./coswid/coswid.js";
import { cotl } from "./cotl/cotl.js";
import { type Document, openDocument, openFile } from "./document.js";
import { olderForms } from "./generations/generations.js";

/** A CoTS store is carried and shown, but not looked into. */
const opaque: Schema<unknown> = {
  read: (reader) => reader.encoded(),
  write: (value) => value as never,
  parse: (node, context) => context.wrongType(node, "{cbor: …}"),
  print: (value) => printEscaped(value as never),
};

const schemas: Record<TagKind, Schema<unknown>> = { comid, coswid, cotl, cots: opaque };

/** A tag that has been read and checked. */
export interface ReadTag extends EmbeddedTag {
  readonly model: unknown;
}

export type ReadOptions = Omit<ContextOptions, "file" | "forms">;

export function readingContext(file: string, options: ReadOptions): Context {
  return new Context({ ...options, file, forms: olderForms });
}

/** Reads a tag from its own file. Its bytes are those of the map, without any tag around it. */
export function readTagFile(
  kind: TagKind,
  content: Content,
  options: ReadOptions,
  depth = 0,
): ReadTag | undefined {
  const context = readingContext(content.file, options);
  return readTag(kind, openFile(content, [kind], context, depth), context);
}

/** Reads a CoSWID from its own file, where it may be the payload of a COSE message (RFC 9393, section 7). */
export function readCoswidFile(content: Content, options: ReadOptions): ReadTag | undefined {
  const context = readingContext(content.file, options);
  const document = openFile(content, ["coswid", "signed-coswid"], context);
  if (document?.kind !== "signed-coswid") return readTag("coswid", document, context);
  const [, , payload] = document.reader.children(3);
  if (payload?.major !== Major.bytes) {
    throw failure("unsupported", "the payload is detached, which is not supported", context.place());
  }
  options.report.add({
    code: "unsupported",
    severity: "notice",
    message: "this CoSWID is signed; its signature is not checked",
    file: content.file,
  });
  return readTag(
    "coswid",
    openDocument(payload.embedded(), ["coswid"], context, document.depth + 1),
    context,
  );
}

/** Reads a tag inside a CoRIM. Its bytes stay as they were embedded. */
export function readEmbeddedTag(tag: EmbeddedTag, context: Context, depth: number): ReadTag | undefined {
  const read = readTag(
    tag.kind,
    openDocument(new CborReader(tag.bytes, tag.offset), [tag.kind], context, depth),
    context,
  );
  return read && { ...read, ...tag };
}

function readTag(kind: TagKind, document: Document | undefined, context: Context): ReadTag | undefined {
  if (!document) return undefined;
  const { reader } = document;
  const { offset, position } = reader;
  context.offset = offset;
  const model = schemas[kind].read(reader, context);
  return { kind, model, offset, bytes: reader.source.subarray(position) };
}

/** The template that builds the tag again. */
export function printTag({ kind, model }: ReadTag): Json {
  return printItem(schemas[kind], model);
}
