import { idOfDigest } from "../../core/content-id.js";
import { host } from "../../core/host.js";
import { writeJson } from "../../core/json-writer.js";
import type { Report } from "../../core/report.js";
import type { Json } from "../../schema/schema.js";
import { readableTagId } from "../common/tag-id.js";
import { formatUuid } from "../common/uuid.js";
import { comparableId, namedBy, referenceOf, relationOf } from "../coswid/links.js";
import { asPart, asText, hasRole, type Part, partsAt } from "../coswid/parts.js";
import type { roles } from "../coswid/registries.js";
import type { ReadTag } from "../tags.js";
import { factsOf, type TagFact } from "./facts.js";
import { type ListedItem, listItems, withoutItems } from "./files.js";

/** A tag in the terms that the two SBOM formats share. */
export interface SbomSoftware {
  readonly tag: Part;
  readonly id: string | undefined;
  readonly name: string;
  readonly version: string | undefined;
  readonly summary: string | undefined;
  readonly description: string | undefined;
  readonly creator: Part | undefined;
  readonly supplier: Part | undefined;
  readonly links: readonly SoftwareLink[];
  readonly items: readonly ListedItem[];
}

export interface SoftwareLink {
  readonly relation: string;
  /** Missing where the href is no URI reference. */
  readonly url: string | undefined;
  /** The index of the tag that it names, if that is in the same document. */
  readonly target: number | undefined;
}

export function softwareOf(tags: readonly ReadTag[], format: string, report: Report): SbomSoftware[] {
  const models = tags.flatMap(({ kind, model, context }) => {
    const tag = kind === "coswid" ? asPart(model) : undefined;
    if (tag) return [tag];
    const cause = `${format} cannot hold this tag, which is no readable CoSWID`;
    report.loss(cause, "pass --allow-loss to leave it out", context.place());
    return [];
  });
  const byId = new Map(models.map((tag, index) => [comparableId(tag["tag-id"]), index]));
  return models.map((tag) => describe(tag, byId));
}

function describe(tag: Part, byId: ReadonlyMap<unknown, number>): SbomSoftware {
  const id = readableTagId(tag["tag-id"]) || undefined;
  const named = partsAt(tag, "entity").filter(({ part }) => asText(part["entity-name"])?.trim());
  const entity = (role: keyof typeof roles): Part | undefined =>
    named.find(({ part }) => hasRole(part, role))?.part;
  const meta = (name: string): string | undefined =>
    partsAt(tag, "software-meta")
      .map(({ part }) => asText(part[name]))
      .find(Boolean);
  return {
    tag,
    id,
    name: asText(tag["software-name"]) || id || "NOASSERTION",
    version: asText(tag["software-version"]),
    summary: meta("summary"),
    description: meta("description"),
    creator: entity("softwareCreator"),
    supplier: entity("distributor") ?? entity("aggregator") ?? entity("softwareCreator"),
    links: partsAt(tag, "link").map(({ part }) => ({
      relation: relationOf(part) ?? "",
      url: urlOf(part.href),
      target: namedBy(referenceOf(part), byId),
    })),
    items: listItems(tag),
  };
}

/** The facts of a tag, without its files and directories, and without the fields that the format has `held` exactly. */
export function otherFacts({ tag }: SbomSoftware, held: readonly string[]): TagFact[] {
  const rest: Record<string, unknown> = {
    ...tag,
    payload: withoutItems(tag.payload),
    evidence: withoutItems(tag.evidence),
  };
  for (const name of held) rest[name] = undefined;
  return factsOf(rest);
}

const schemeAndHost =
  /^(?:[a-z][a-z\d+.-]*:|(?![^/?#]*:))(?:\/\/(?:[^/?#@]*@)?[^/?#@:]*(?::\d*)?(?:[/?#]|$)|(?!\/\/))/i;

/** The value as a URI reference, with illegal characters percent-encoded. Undefined if that does not make it one. */
export function urlOf(value: unknown): string | undefined {
  const url = asText(value)
    ?.trim()
    .toWellFormed()
    .replace(/%(?![\da-f]{2})|[^\w.~:/?#@!$&'()*+,;=%-]/giu, encodeURIComponent);
  return url && schemeAndHost.test(url) && url.indexOf("#") === url.lastIndexOf("#") ? url : undefined;
}

/** The same fields, without those that are undefined or an empty list. */
export function present(fields: Record<string, Json | undefined>): Record<string, Json> {
  const kept: Record<string, Json> = {};
  for (const name in fields) {
    const value = fields[name];
    if (value !== undefined && !(Array.isArray(value) && value.length === 0)) kept[name] = value;
  }
  return kept;
}

/** A `urn:uuid:` that is derived from a document's content, so that the same input always gets the same one. */
export function urnOf(content: Json): string {
  const hash = host.crypto.startDigest("sha-256");
  writeJson(content, (bytes) => hash.update(bytes));
  return `urn:uuid:${formatUuid(idOfDigest(hash.digest()))}`;
}
