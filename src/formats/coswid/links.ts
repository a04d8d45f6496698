import { readableTagId } from "../common/tag-id.js";
import { formatUuid, parseUuid } from "../common/uuid.js";
import { linkEntry } from "./coswid.js";
import { asText, type Part } from "./parts.js";
import { uswidRelationName } from "./registries.js";

/** A `swid:` or `swidpath:` expression (RFC 9393, section 5). */
export interface TagReference {
  readonly scheme: "swid" | "swidpath";
  /** What follows the colon. */
  readonly written: string;
  /** Missing where the percent-encoding is broken. */
  readonly decoded: string | undefined;
}

/** The name of a link's relation, or its number where it has none. */
export function relationOf({ rel }: Part): string | undefined {
  if (typeof rel !== "number") return asText(rel);
  return uswidRelationName(rel) ?? String(linkEntry.fields.rel.schema.print(rel));
}

export function referenceOf({ href }: Part): TagReference | undefined {
  const [, scheme, written] = /^(swid|swidpath):(.*)$/is.exec(asText(href)?.trim() ?? "") ?? [];
  if (scheme === undefined || written === undefined) return undefined;
  const reference = { scheme: scheme.toLowerCase() as TagReference["scheme"], written };
  try {
    return { ...reference, decoded: decodeURIComponent(written) };
  } catch {
    return { ...reference, decoded: undefined };
  }
}

/** One spelling for a tag's id: a UUID is the same as bytes and as text, in any case and form. */
export function comparableId(tagId: unknown): string | undefined {
  const id = readableTagId(tagId);
  const uuid = id === undefined ? undefined : parseUuid(id);
  return uuid ? formatUuid(uuid) : id;
}

/** Looks up the target of a `swid:` link in a map keyed by `comparableId`. Some tools do not percent-encode the id. */
export function namedBy<T>(
  reference: TagReference | undefined,
  byId: ReadonlyMap<unknown, T>,
): T | undefined {
  if (reference?.scheme !== "swid") return undefined;
  const { written, decoded = written } = reference;
  return byId.get(comparableId(decoded)) ?? byId.get(comparableId(written));
}
