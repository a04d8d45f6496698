import { encode } from "../../cbor/encode.js";
import { SELF_DESCRIBED_TAG } from "../../cbor/key-identity.js";
import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { Encoded, Major, Tagged } from "../../cbor/value.js";
import { toBase64 } from "../../core/bytes.js";
import type { Context } from "../../schema/context.js";
import { printEscaped } from "../../schema/item.js";
import { bytes } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";

export const tagNumbers = { coswid: 505, comid: 506, cots: 507, cotl: 508 } as const;
export type TagKind = keyof typeof tagNumbers;

export function tagKindOf(number: number | undefined): TagKind | undefined {
  return (Object.keys(tagNumbers) as TagKind[]).find((kind) => tagNumbers[kind] === number);
}

/** A tag inside a CoRIM, as the bytes that it is. They have not been scanned. */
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
  const item = reader.encoded();
  return tag ?? item;
}

/** $concise-tag-type-choice. A template holds it as the base64 that `display` prints, of either nesting. */
export const embeddedTag: Schema<EmbeddedTag | Encoded> = {
  read,
  write: (tag) => (tag instanceof Encoded ? tag : new Tagged(tagNumbers[tag.kind], tag.bytes)),
  parse(node, context) {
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
