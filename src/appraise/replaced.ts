import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import type { Comid } from "../formats/comid/comid.js";
import { readableTagId } from "../formats/common/tag-id.js";
import { identityOf } from "../formats/corim/tag-set.js";
import type { ReadTag } from "../formats/tags.js";
import type { ManifestSource } from "./sources.js";

const REPLACES = 1;

/** A verifier may drop a tag that another replaces, and then refuse evidence that passes here. */
export function warnOfReplaced(sources: readonly ManifestSource[], report: Report): void {
  const tags = sources
    .flatMap(({ manifest }) => manifest.tags)
    .flatMap((tag) => {
      const { id, version = "" } = identityOf(tag) ?? {};
      return id !== undefined && /^-?\d+$/.test(version) ? [{ tag, id, version: BigInt(version) }] : [];
    });
  const latest = new Map<string, bigint>();
  for (const { id, version } of tags) if (version >= (latest.get(id) ?? version)) latest.set(id, version);
  const targets = new Set(tags.flatMap(({ tag, id }) => replacedBy(tag).filter((target) => target !== id)));
  const [first, ...others] = tags.filter(({ id, version }) => targets.has(id) || version !== latest.get(id));
  if (!first) return;
  const more = others.length > 0 ? `, like ${others.length} more` : "";
  const message = `the tag ${quote(first.id)} at version ${first.version} is replaced by another that was given${more}, but still counts; leave it out if its values no longer hold`;
  report.warning("duplicate-tag", message, first.tag.context.placeOf([]));
}

function replacedBy({ kind, model }: ReadTag): string[] {
  const links = kind === "comid" ? (model as Comid)["linked-tags"] : undefined;
  return (Array.isArray(links) ? links : []).flatMap(({ target, rel }) =>
    rel === REPLACES ? (readableTagId(target) ?? []) : [],
  );
}
