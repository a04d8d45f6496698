import type { TagKind } from "../../formats/corim/embedded-tag.js";
import { noSubject, type Statement, type StatementSubject, sortedSet } from "./statement.js";

/** One measurement, key, file or resource that a manifest vouches for. */
export interface ReferenceValue {
  tagKind: TagKind;
  tagId?: string;
  tagVersion?: string;
  /** The kind of triple, as templates name it; or `file`, `resource`, `evidence-file` and the like. */
  kind: string;
  /** The environment, as one readable line. For a software tag, this is the software's name. */
  environment: string;
  /**
   * The environment's attributes: any of `vendor`, `model`, `layer`, `index`, `class-id`, `instance` and `group`. A
   * software tag has `software` and `software-version`.
   */
  environmentFields: Record<string, string>;
  /** The measurement's key, or a resource's type and index. */
  key?: string;
  /** The measurement's name or label, or a file's whole path. */
  name?: string;
  version?: string;
  /**
   * Several digests with the same algorithm are alternatives, unless they belong to different registers. The digests of
   * registers are also listed in `values`.
   */
  digests: { algorithm: string; hex: string; register?: string }[];
  /** All other values, such as `svn`, `size` and `flags.is-debug`. A name that has several values is repeated. */
  values: { name: string; value: string }[];
}

/** The kinds that evidence is compared with. The others are endorsements, keys and relations. */
export function isReferenceKind(kind: string): boolean {
  return /^(?:reference-values|(?:evidence-)?(?:file|resource))$/.test(kind);
}

/** Whether a statement of a tag's content gets a row. A directory is in the paths of its files already. */
export function isRow({ kind }: Statement): boolean {
  return !kind.endsWith("directory");
}

const environments = new WeakMap<StatementSubject, Record<string, string>>();

/** The rows of one subject share one object. */
function environmentFieldsOf(subject: StatementSubject): Record<string, string> {
  let fields = environments.get(subject);
  if (!fields) {
    fields = Object.fromEntries(
      Object.entries(subject.fields).map(([name, values]) => [name, values.join(", ")]),
    );
    if (subject !== noSubject) environments.set(subject, fields);
  }
  return fields;
}

export function referenceValueOf(statement: Statement): ReferenceValue {
  const { tag, kind, subject, key, name, fields, position } = statement;
  const row: ReferenceValue = {
    tagKind: tag?.kind as TagKind,
    tagId: tag?.id,
    tagVersion: tag?.version,
    kind,
    environment: subject.text,
    environmentFields: environmentFieldsOf(subject),
    key,
    name,
    version: fields.version?.[0],
    digests: [],
    values: [],
  };
  for (const field in fields) {
    for (const value of sortedSet(fields[field] ?? [])) {
      if (field.startsWith("digests.")) row.digests.push({ algorithm: field.slice(8), hex: value });
      else if (field !== "version" && (field !== "name" || value !== name))
        row.values.push({ name: field, value });
    }
  }
  // The copy that `concat` makes has no spare capacity, and there may be 100,000 rows.
  row.digests = row.digests.concat(row.values.flatMap(registerDigest));
  if (position !== undefined) row.values.push({ name: "position", value: String(position + 1) });
  return row;
}

function registerDigest({ name, value }: ReferenceValue["values"][number]): ReferenceValue["digests"] {
  const [, register, algorithm] = /^integrity-registers\.(.+)\.([^.]+)$/s.exec(name) ?? [];
  return register && algorithm && /^[\da-f]+$/.test(value) ? [{ algorithm, hex: value, register }] : [];
}
