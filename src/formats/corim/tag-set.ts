import { Encoded } from "../../cbor/value.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { readableTagId } from "../common/tag-id.js";
import { type Period, periodOf, type Validity } from "../common/validity.js";
import { noteUnknownProfiles } from "../profiles/registry.js";
import type { TagKind } from "./embedded-tag.js";

/** A tag that was read or made. Any part of its model may be faulty. */
export interface ModelledTag {
  readonly kind: TagKind;
  readonly model: unknown;
  /** The context in which it was read or parsed. It gives findings about the model their place in the file. */
  readonly context: Context;
}

type Parts = Record<string, unknown> | undefined;

export function identityOf({ kind, model }: ModelledTag): { id: string; version: string } | undefined {
  const parts = (kind === "coswid" ? model : (model as Parts)?.["tag-identity"]) as Parts;
  const [id, version = 0] =
    kind === "coswid" ? [parts?.["tag-id"], parts?.["tag-version"]] : [parts?.id, parts?.version];
  const text = readableTagId(id);
  return text === undefined || version instanceof Encoded
    ? undefined
    : { id: text, version: String(version) };
}

export function periodsOfTag(tag: ModelledTag | undefined): (Period | undefined)[] {
  if (tag?.kind !== "cotl") return [];
  const { validity } = tag.model as { validity?: Validity };
  return [validity && periodOf("the CoTL", validity, () => tag.context.placeOf("validity"))];
}

/**
 * The checks that need the whole CoRIM: unknown profiles, and tags with the same id. `context` is at the CoRIM's map.
 */
export function checkTagSet(
  tags: readonly (ModelledTag | undefined)[],
  profiles: readonly string[],
  context: Context,
): void {
  noteUnknownProfiles(profiles, context);
  const firstWith = new Map<string, number>();
  for (const [index, tag] of tags.entries()) {
    const identity = tag && identityOf(tag);
    if (!identity) continue;
    const key = `${identity.version} ${identity.id}`;
    const first = firstWith.get(key);
    if (first === undefined) firstWith.set(key, index);
    else {
      context.warning(
        "duplicate-tag",
        `tags ${first} and ${index} both have the id ${quote(identity.id)} at version ${identity.version}, so a verifier may keep only one; give each its own`,
        ["tags", index],
      );
    }
  }
}
