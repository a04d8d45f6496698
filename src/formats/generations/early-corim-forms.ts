import type { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { type Encoded, Major } from "../../cbor/value.js";
import type { Context } from "../../schema/context.js";
import type { Form } from "../../schema/dialect.js";
import { readItem } from "../../schema/item.js";
import { corim } from "../corim/corim.js";
import { type EmbeddedTag, embeddedTag, isTagKind, type TagKind, tagKindOf } from "../corim/embedded-tag.js";
import { meta } from "../corim/meta.js";
import { kindByShape } from "../kinds.js";
import { DMTF, earlyForm, respelledForm, VERAISON, withoutList } from "./early-form.js";

/** The kind that an item's tag names, and a cursor at what the tag holds. */
function opened(item: CborReader): { kind: TagKind; content: CborReader } | undefined {
  const [kind, content] = [tagKindOf(item.tag), item.fork()];
  if (!kind) return undefined;
  content.enter();
  return { kind, content };
}

function tagAt(kind: TagKind, item: CborReader): EmbeddedTag {
  if (item.major !== Major.bytes) return { kind, offset: item.offset, bytes: item.encoded().bytes };
  const { base, source } = item.embedded();
  return { kind, offset: base, bytes: source };
}

/** The kind of a map that is in a byte string with no tag number. */
function kindOfBareBytes(item: CborReader): TagKind | undefined {
  const content = item.major === Major.bytes ? item.fork().embedded() : undefined;
  if (content?.major !== Major.map || scan(content).fatal) return undefined;
  const kind = kindByShape(content);
  return isTagKind(kind) ? kind : undefined;
}

function holdsList(item: CborReader): boolean {
  const tag = opened(item);
  // The CoTS draft has a list of stores inside its tag, so that list is one tag.
  return tag?.content.major === Major.array && tag.kind !== "cots";
}

/** The entries of `tags`, which may be one entry without a list. */
function entriesOf(tags: CborReader): CborReader[] {
  return tags.major === Major.array ? tags.children() : [tags.fork()];
}

/** Reads a CoRIM's tags in any of the nestings, since one CoRIM may mix several. */
function readTags(reader: CborReader, context: Context): (EmbeddedTag | Encoded)[] {
  const tags: (EmbeddedTag | Encoded)[] = [];
  for (const entry of entriesOf(reader)) {
    const tag = opened(entry);
    const kind = tag?.kind ?? kindOfBareBytes(entry);
    if (!kind) {
      tags.push(readItem(embeddedTag, tags.length, entry, context));
      continue;
    }
    for (const item of tag && holdsList(entry) ? tag.content.children() : [tag?.content ?? entry]) {
      const schema = { ...embeddedTag, read: (content: CborReader) => tagAt(kind, content) };
      tags.push(readItem(schema, tags.length, item, context));
    }
  }
  reader.skip();
  return tags;
}

function tagsForm(name: string, origin: string, recognise: (tags: CborReader) => boolean): Form {
  return earlyForm(corim.fields.tags, { name, origin, recognise, read: readTags });
}

const anyEntry =
  (test: (entry: CborReader) => boolean) =>
  (tags: CborReader): boolean =>
    entriesOf(tags).some(test);

/** The early ways to nest a CoRIM's tags. If several match, the last one is named. */
export const earlyTagForms: readonly Form[] = [
  tagsForm("one tag without a list around it", "the first drafts", (tags) => opened(tags) !== undefined),
  tagsForm(
    "a tag's bytes without a tag number such as 506",
    "some vendors' files",
    anyEntry((entry) => kindOfBareBytes(entry) !== undefined),
  ),
  tagsForm(
    "a tag number around a map, with the byte string missing",
    VERAISON,
    anyEntry((entry) => opened(entry)?.content.major === Major.map),
  ),
  tagsForm("one tag number around a list of tags", DMTF, anyEntry(holdsList)),
];

const signerInList = respelledForm(meta.fields.signer, {
  name: "a signer with a list around it",
  origin: DMTF,
  recognise: (reader) => reader.major === Major.array && reader.children(2).length === 1,
  usual: (signers) => (signers.children(1)[0] as CborReader).encoded(),
});

export const earlyCorimForms: readonly Form[] = [
  ...earlyTagForms,
  withoutList(corim.fields["dependent-rims"], "one locator", DMTF),
  signerInList,
];
