import { Encoded } from "../../cbor/value.js";
import { toHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { formatTime } from "../../core/time.js";
import { notationOf } from "../../schema/item.js";
import { formatPath, type Json, type Step } from "../../schema/schema.js";
import type { Digest } from "../common/digest.js";
import type { Time } from "../common/time.js";
import { formatUuid } from "../common/uuid.js";
import { versionScheme } from "../common/version-scheme.js";
import { linkEntry, role } from "../coswid/coswid.js";
import { encodedText, extensionsOf, type Part } from "../coswid/parts.js";

/** One value of a tag that an SBOM has no field for, named by its path in a template. */
export interface TagFact {
  readonly name: string;
  readonly value: string;
}

/** In CycloneDX, a fact is a property whose name starts with this. */
export const PROPERTY_PREFIX = "corimkit:swid:";
/** In SPDX, facts are the lines of an annotation by this annotator. */
export const ANNOTATOR = "Tool: corimkit";

const { rel, ownership, use } = linkEntry.fields;

function spellDigest({ algorithm, value }: Digest): string {
  return `${hashAlgorithm(algorithm)?.name ?? algorithm}:${toHex(value)}`;
}

/** How to print the fields whose model is a number or an object, and not the text that a template shows. */
const spellings: Readonly<Record<string, (value: never) => Json>> = {
  role: role.print,
  rel: rel.schema.print,
  ownership: ownership.schema.print,
  use: use.schema.print,
  "version-scheme": versionScheme.print,
  hash: spellDigest,
  thumbprint: spellDigest,
  date: ({ seconds }: Time) => formatTime(seconds),
};

/** Flattens a CoSWID map into facts. It walks the model, so a field that is declared later is included too. */
export function factsOf(part: Part, above: readonly Step[] = []): TagFact[] {
  const facts: TagFact[] = [];
  const add = (path: readonly Step[], value: unknown): void => {
    facts.push({ name: formatPath(path), value: String(value) });
  };
  const visitMap = (map: Part, path: readonly Step[]): void => {
    for (const name in map) {
      if (name !== "extensions" && map[name] !== undefined) visit(map[name], name, [...path, name]);
    }
    for (const { key, value } of extensionsOf(map)) {
      add([...path, "extensions", spellEncoded(key)], spellEncoded(value));
    }
  };
  const visit = (value: unknown, field: string, path: readonly Step[]): void => {
    const spell = spellings[field];
    if (value === undefined) return;
    if (value instanceof Encoded) add(path, spellEncoded(value));
    else if (value instanceof Uint8Array) add(path, formatUuid(value) ?? toHex(value));
    else if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) visit(item, field, [...path, index]);
    } else if (spell && typeof value !== "string") add(path, spell(value as never));
    else if (typeof value === "object" && value !== null) visitMap(value as Part, path);
    else add(path, value);
  };
  visitMap(part, above);
  return facts;
}

function spellEncoded(item: Encoded): string {
  return encodedText(item) ?? notationOf(item);
}
