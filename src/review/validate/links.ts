import { quote } from "../../core/printable.js";
import {
  comparableId,
  namedBy,
  referenceOf,
  relationOf,
  type TagReference,
} from "../../formats/coswid/links.js";
import { type Placed, partsAt } from "../../formats/coswid/parts.js";
import type { CheckedTag, TagValues } from "./checked-tag.js";
import type { QueryResult } from "./swidpath.js";

interface Link extends Placed {
  readonly tag: TagValues;
  readonly reference: TagReference;
}

type Ask = (query: string) => QueryResult;

/**
 * Checks ids and links across all the tags. A link to a missing tag is only a warning, since that tag may be
 * elsewhere.
 */
export function checkLinks(tags: readonly CheckedTag[]): Promise<void> {
  return checkLinksOf(tags, tags);
}

/** Checks that the links are well formed, without looking for the tags that they name. */
export function checkFormOfLinks(tags: readonly TagValues[]): Promise<void> {
  return checkLinksOf(tags, undefined);
}

async function checkLinksOf(
  tags: readonly TagValues[],
  targets: readonly CheckedTag[] | undefined,
): Promise<void> {
  const resolve = targets !== undefined;
  const links = tags.flatMap((tag) =>
    partsAt(tag.model, "link").flatMap(({ part, path }) => {
      const reference = referenceOf(part);
      return reference ? [{ tag, part, path: [...path, "href"], reference }] : [];
    }),
  );
  const byId = indexTags(tags);
  for (const link of links) {
    if (link.reference.scheme === "swid") checkSwid(link, byId, resolve);
  }
  const queries = links.filter(({ reference }) => reference.scheme === "swidpath");
  if (queries.length === 0) return;
  const ask = (await import("./swidpath.js")).queriesOver(targets ?? []);
  for (const link of queries) checkSwidpath(link, ask, resolve);
}

function indexTags(tags: readonly TagValues[]): Map<unknown, TagValues> {
  const byId = new Map<unknown, TagValues>();
  const byIdentity = new Map<string, TagValues>();
  for (const tag of tags) {
    const id = comparableId(tag.model["tag-id"]);
    if (!id) continue;
    byId.set(id, tag);
    const identity = `${tag.model["tag-version"] ?? 0} ${id}`;
    const other = byIdentity.get(identity) ?? tag;
    byIdentity.set(identity, other);
    // The same tag may be given twice, as XML and as a CoSWID, so a shared id alone is no fault.
    if (softwareOf(other) !== softwareOf(tag)) {
      const message = `a tag in ${other.context.options.file} has this id and tag version, but names other software; give each its own id`;
      tag.context.warning("duplicate-tag", message, "tag-id");
    }
  }
  return byId;
}

function softwareOf({ model }: TagValues): string {
  return `${model["software-name"]}\n${model["software-version"] ?? "0.0"}`;
}

function checkSwid(
  { tag, part, path, reference }: Link,
  byId: ReadonlyMap<unknown, TagValues>,
  resolve: boolean,
): void {
  const { context, model } = tag;
  const { written, decoded } = reference;
  if (!decoded) {
    const fault = written ? 'its percent-encoding is broken; write "%" as "%25"' : "it has no id; add one";
    context.error("link-invalid", `this swid: link names no tag: ${fault}`, path);
    return;
  }
  if (/\s/.test(written)) {
    context.warning("link-invalid", 'an id in a link is percent-encoded; write a space as "%20"', path);
  }
  const target = namedBy(reference, byId);
  if (!target) {
    if (!resolve) return;
    const message = `none of the tags given has the id ${quote(decoded)}; correct the link, or give that tag too`;
    context.warning("link-dangling", message, path);
  } else if (
    comparableId(target.model["tag-id"]) === comparableId(model["tag-id"]) &&
    ["patches", "supplemental"].includes(relationOf(part) ?? "")
  ) {
    context.error(
      "link-invalid",
      "this link names its own tag; give the id of the tag that it applies to",
      path,
    );
  }
}

function checkSwidpath({ tag: { context }, path, reference }: Link, ask: Ask, resolve: boolean): void {
  const { written, decoded: query = written } = reference;
  const answer = ask(query);
  if (!resolve && answer !== "malformed") return;
  if (answer === "no match") {
    const message = `none of the tags given matches ${quote(query)}; correct the link, or give that tag too`;
    context.warning("link-dangling", message, path);
  } else if (answer === "malformed") {
    context.error("link-invalid", `${quote(query)} is not an XPath expression; correct it`, path);
  } else if (answer !== "match") {
    const message = `${quote(query)} was not resolved: ${answer.unanswered}`;
    if (!answer.crowdedOut) context.warning("unchecked", `${message}; simplify it`, path);
    else
      context.options.report.notice(
        "unchecked",
        `${message}; validate fewer tags at once`,
        context.placeOf(path),
      );
  }
}
