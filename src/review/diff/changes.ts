import { componentKeys } from "../../formats/profiles/conventions.js";

export type AlertCode = "svn-lowered" | "version-lowered" | "debug-enabled" | "tag-reused";

/** A change that an auditor should look at first. */
export interface Alert {
  code: AlertCode;
  /** A whole sentence, which says where. */
  message: string;
}

/** A value that is only in the old manifest, only in the new one, or another in each. */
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
  /** In one line. For a software tag, its name. */
  environment?: string;
  /** A measurement's key, or a resource's type and index. */
  key?: string;
  /** A measurement's name or label, a file's path, or an entity's name. */
  name?: string;
  oldTagId?: string;
  newTagId?: string;
  /** Of what changed, only the values that differ. Of what was added or removed, all. */
  fields: FieldChange[];
  alerts: AlertCode[];
}

export interface Differences {
  /** Empty where the two mean the same. */
  changes: Change[];
  /** `tag-reused` may stand without a change, where content only moved between tags. */
  alerts: Alert[];
}

/** What a change is about, in one line. */
export function describeItem({ kind, environment, key, name }: Change): string {
  const isTelling = key !== undefined && (name === undefined || !componentKeys.includes(key));
  const item = [kind, isTelling ? `key ${key}` : "", name === undefined ? "" : JSON.stringify(name)];
  return item.filter(Boolean).join(" ") + (environment ? ` of ${environment}` : "");
}
