import { componentKeys } from "../../formats/profiles/conventions.js";

export type AlertCode = "svn-lowered" | "version-lowered" | "debug-enabled" | "tag-reused";

/** A change that an auditor should look at first. */
export interface Alert {
  code: AlertCode;
  /** A full sentence that says what changed, and where. */
  message: string;
}

/** A value that was added, removed or changed. `old` is missing if it was added, and `new` if it was removed. */
export interface FieldChange {
  /** Such as `version`, `svn`, `digests.sha-256` or `flags.is-debug`. */
  field: string;
  old?: string;
  new?: string;
}

export interface Change {
  change: "added" | "removed" | "changed";
  /** A kind of triple, as templates name it; or `file`, `software`, `entity`, `signer`, `profile`, `validity`… */
  kind: string;
  /** The environment, as one readable line. For a software tag, this is the software's name. */
  environment?: string;
  /** A measurement's key, or a resource's type and index. */
  key?: string;
  /** A measurement's name or label, a file's path, or an entity's name. */
  name?: string;
  oldTagId?: string;
  newTagId?: string;
  /** For a changed entry, the values that differ. For an added or removed one, all its values. */
  fields: FieldChange[];
  alerts: AlertCode[];
}

export interface Differences {
  /** Empty if the two manifests have the same meaning. */
  changes: Change[];
  /**
   * The changes to look at first. `tag-reused` can appear even if `changes` is empty, when content only moved between
   * tags.
   */
  alerts: Alert[];
}

/** What a change is about, in one line. */
export function describeItem({ kind, environment, key, name }: Change): string {
  const isTelling = key !== undefined && (name === undefined || !componentKeys.includes(key));
  const item = [kind, isTelling ? `key ${key}` : "", name === undefined ? "" : JSON.stringify(name)];
  return item.filter(Boolean).join(" ") + (environment ? ` of ${environment}` : "");
}
