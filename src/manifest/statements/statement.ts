import { progress } from "../../core/progress.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";

/** Values as text, under dotted names such as `flags.is-debug`. The values of one name are a set, in no order. */
export type TextFields = Record<string, string[]>;

export interface TagName {
  readonly kind: TagKind;
  readonly id?: string;
  readonly version?: string;
  /** True if the tag writes flags as bit fields, which cannot leave a flag out. */
  readonly hasBitFields?: boolean;
}

/** Whom a statement is about: an environment, or a piece of software. */
export interface StatementSubject {
  /** The subject as one line. Two subjects are equal exactly if their texts are. */
  readonly text: string;
  readonly fields: TextFields;
}

export const noSubject: StatementSubject = { text: "", fields: {} };

/** One thing that a manifest says, in words that are the same for every generation and notation. */
export interface Statement {
  /** The name of a kind of triple, or `file`, `entity`, `signer` and the like. */
  readonly kind: string;
  readonly subject: StatementSubject;
  readonly tag?: TagName;
  readonly key?: string;
  /** A measurement's name or label, a file's path. */
  readonly name?: string;
  readonly fields: TextFields;
  /** The flags of its measurement were written as a bit field. `fields` may lack those whose bit is clear. */
  readonly hasBitField?: boolean;
  /** True if it describes the tag itself, as an entity or a link does. */
  readonly aboutTag?: boolean;
  /** Identifies its triple. It is not the triple's model, so that the model can be freed. */
  readonly triple?: symbol;
  /** In a conditional endorsement series, the index of its entry. */
  readonly position?: number;
}

/** Takes statements one at a time, so that a large tag's need not all be in memory at once. */
export type StatementSink = (statement: Statement) => void;

export function addValue(fields: TextFields, name: string, value: string): void {
  progress.pulse();
  const values = fields[name];
  if (values) values.push(value);
  else fields[name] = [value];
}

export function sortedSet(values: readonly string[]): readonly string[] {
  return values.length > 1 ? [...new Set(values)].sort() : values;
}

/** Writes fields as `name=value, …`, with quotes wherever the line would otherwise be ambiguous. */
export function lineOf(fields: TextFields, names: readonly string[] = Object.keys(fields).sort()): string {
  return names
    .flatMap((name) => sortedSet(fields[name] ?? []).map((value) => `${name}=${quotedIfNeeded(value)}`))
    .join(", ");
}

export function quotedIfNeeded(text: string): string {
  return /^$|[,;=(){}]|^"/.test(text) ? JSON.stringify(text) : text;
}
