import { Major } from "../../cbor/value.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { printEscaped } from "../../schema/item.js";
import { map } from "../../schema/map.js";
import { checked } from "../../schema/rules.js";
import { text, uint } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { scalar, titled } from "../../schema/shape.js";
import { formatUuid, parseUuid, uuid } from "./uuid.js";

export type TagId = string | Uint8Array;

/** Text, or a UUID. As in cocli, text that spells a UUID is one. */
export const tagId: Schema<TagId> = checked<Schema<TagId>>(
  {
    shape: scalar("id", "Text. Text that spells a UUID is written as one."),
    read(reader, context) {
      if (reader.major === Major.bytes) return uuid.read(reader, context);
      return reader.major === Major.text
        ? reader.text()
        : context.mismatch(reader, "text or a UUID's 16 bytes");
    },
    write: (id) => id,
    parse(node, context) {
      const id = text.parse(node, context);
      return (typeof id === "string" && parseUuid(id)) || id;
    },
    print: (id) => (typeof id !== "string" ? uuid.print(id) : parseUuid(id) ? printEscaped(id) : id),
  },
  (id, context) => {
    if (id === "") context.error("empty", "the id is empty; give one");
  },
);

export function formatTagId(id: TagId): string {
  return typeof id === "string" ? id : (formatUuid(id) ?? "");
}

/** Stands for an id that a template left out, until one is derived from the content. */
export const idToDerive: TagId = new Uint8Array(16);

const version = optional(1, uint, { implied: 0 });

/** tag-identity-map, where it names another tag. */
export const tagIdentity = titled(
  "tag reference",
  "The id and version of a tag.",
  map({ id: required(0, tagId), version }),
);

/** tag-identity-map, where it names the tag that it is in. */
export const ownTagIdentity = titled(
  "tag identity",
  "Without an id, one is derived from the content.",
  map({ id: defaulted(0, tagId, () => idToDerive), version }),
);

/** A tag's id as text, or undefined if the tag is faulty and has no usable one. */
export function readableTagId(id: unknown): string | undefined {
  return typeof id === "string" || id instanceof Uint8Array ? formatTagId(id) : undefined;
}
