import { encode } from "../../cbor/encode.js";
import { SELF_DESCRIBED_TAG } from "../../cbor/key-identity.js";
import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { Encoded, Major, Tagged } from "../../cbor/value.js";
import { toBase64 } from "../../core/bytes.js";
import { type Context, type Deferred, unusable } from "../../schema/context.js";
import { optionalSetting } from "../../schema/fields.js";
import { printEscaped } from "../../schema/item.js";
import { settings } from "../../schema/mapping.js";
import { bytes } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { either } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { entryOf } from "../common/artifacts.js";

export const tagNumbers = { coswid: 505, comid: 506, cots: 507, cotl: 508 } as const;
export type TagKind = keyof typeof tagNumbers;

export function tagKindOf(number: number | undefined): TagKind | undefined {
  return (Object.keys(tagNumbers) as TagKind[]).find((kind) => tagNumbers[kind] === number);
}

export function isTagKind(kind: string | undefined): kind is TagKind {
  return kind !== undefined && Object.hasOwn(tagNumbers, kind);
}

/** cocli's name for the file of an extracted tag. */
export function extractedName(index: number, kind: string, extension: string): string {
  return `${String(index).padStart(6, "0")}-${kind}.${extension}`;
}

/** The bytes of a tag inside a CoRIM. They have not been checked yet, and may not be well-formed CBOR. */
export interface EmbeddedTag {
  readonly kind: TagKind;
  readonly bytes: Uint8Array;
  /** Where the bytes are in the file that was read. */
  readonly offset: number;
}

/** What follows the tag number, in either nesting: `506(<<map>>)`, or `<<506(map)>>`. */
function contentOf(reader: CborReader): EmbeddedTag | undefined {
  const outside = reader.major === Major.bytes;
  const item = outside ? reader.embedded() : reader;
  while (item.tag === SELF_DESCRIBED_TAG) item.enter();
  const kind = tagKindOf(item.tag);
  if (!kind) return undefined;
  item.enter();
  if (outside) return { kind, offset: item.offset, bytes: item.source.subarray(item.position) };
  if (item.major !== Major.bytes) return undefined;
  const content = item.embedded();
  return { kind, offset: content.base, bytes: content.source };
}

function read(reader: CborReader, context: Context): EmbeddedTag | Encoded {
  const tag = contentOf(reader.fork());
  const number = reader.major === Major.bytes ? reader.fork().embedded().tag : reader.tag;
  if (!tag && (!Number.isFinite(number) || tagKindOf(number))) {
    return context.mismatch(reader, "a tag such as 506(<<CoMID>>)");
  }
  if (!tag) {
    context.warning("unknown-type", `tag ${number} is no CoMID, CoSWID, CoTS or CoTL; it is kept as it is`);
  }
  if (tag && number === SELF_DESCRIBED_TAG) {
    context.warning("deviation", `tag ${number} does not belong inside a CoRIM, and is not written again`);
  }
  const item = reader.encoded();
  return tag ?? item;
}

/** `{comid: …}` among a template's tags. Building the tag may need files, so a higher layer does it. */
export interface TagRequest extends Deferred {
  readonly kind: "tag";
  /** The placeholder in the model, which that layer fills in. */
  readonly tag: EmbeddedTag;
  /** A template, or a path. */
  readonly node: unknown;
}

const tagByKind = settings(
  Object.fromEntries(Object.keys(tagNumbers).map((kind) => [kind, optionalSetting(entryOf(kind))])),
);

function parseByKind(node: unknown, context: Context): EmbeddedTag | Encoded {
  const { faults } = context;
  const given = Object.entries(tagByKind.parse(node, context)) as [TagKind, unknown][];
  if (context.faults > faults) return unusable;
  if (!given[0] || given.length > 1) {
    return context.reject(
      "wrong-length",
      `an entry holds one tag, under one of ${Object.keys(tagNumbers).join(", ")}`,
    );
  }
  const [kind, entry] = given[0];
  const tag = { kind, bytes: new Uint8Array(), offset: 0 };
  context.defer<TagRequest>({ kind: "tag", tag, node: entry });
  return tag;
}

/** $concise-tag-type-choice */
export const embeddedTag: Schema<EmbeddedTag | Encoded> = {
  shape: {
    ...either(bytes, tagByKind),
    title: "tag",
    about: "The base64 that `corim display` prints, or a tag under the name of its kind.",
  },
  read,
  write: (tag) => (tag instanceof Encoded ? tag : new Tagged(tagNumbers[tag.kind], tag.bytes)),
  parse(node, context) {
    if (isMapping(node)) return parseByKind(node, context);
    const item = bytes.parse(node, context);
    if (item instanceof Encoded) return item;
    const { fatal } = scan(new CborReader(item));
    if (fatal) return context.reject(fatal.code, `this is not the base64 of a tag: ${fatal.message}`);
    return contentOf(new CborReader(item)) ?? read(new CborReader(encode(item)), context);
  },
  print: (tag) =>
    tag instanceof Encoded
      ? printEscaped(tag)
      : toBase64(encode(new Tagged(tagNumbers[tag.kind], tag.bytes))),
};
