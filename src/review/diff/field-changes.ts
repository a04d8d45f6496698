import { sortedSet, type TextFields } from "../../manifest/statements/statement.js";
import type { FieldChange } from "./changes.js";
import type { DiffEntry } from "./entries.js";

/** The fields in which two paired entries differ in meaning, with their values as the files state them. */
export function changesBetween(old: DiffEntry, current: DiffEntry): FieldChange[] {
  const [before, after] = [old.statement, current.statement];
  const inMeaning = fieldChanges(old.fields, current.fields);
  const isRenamed =
    before.name !== after.name && !(inMeaning.length > 0 && (before.fields.name ?? after.fields.name));
  const ofIdentity: FieldChange[] = [
    ...(old.key === current.key ? [] : [{ field: "key", old: before.key, new: after.key }]),
    ...(isRenamed ? [{ field: "name", old: before.name, new: after.name }] : []),
  ];
  if (old.fields === before.fields && current.fields === after.fields) return ofIdentity.concat(inMeaning);
  // A flag in its safe state may be left out of an entry's fields, so the flags of a measurement count as one.
  const topicOf = (field: string): string => field.replace(/(?<=flags)\.is-[^.]*$/, "");
  const topics = new Set(inMeaning.map(({ field }) => topicOf(field)));
  return ofIdentity.concat(
    fieldChanges(before.fields, after.fields).filter(({ field }) => topics.has(topicOf(field))),
  );
}

export function fieldChanges(old: TextFields, current: TextFields): FieldChange[] {
  const changes: FieldChange[] = [];
  for (const field of new Set([...Object.keys(old), ...Object.keys(current)])) {
    const [gone, come] = [onlyIn(old[field], current[field]), onlyIn(current[field], old[field])];
    if (gone.length === 1 && come.length === 1) changes.push({ field, old: gone[0], new: come[0] });
    else {
      for (const value of gone) changes.push({ field, old: value });
      for (const value of come) changes.push({ field, new: value });
    }
  }
  // A copy has no spare capacity, and one such list is kept for every change.
  return changes.slice();
}

type Values = readonly string[];

/** Many statements may share one list, such as the limits of a store, so its last comparison is kept. */
const lastCompared = new WeakMap<Values, { others: Values; own: Values }>();

/** The values that `others` lacks, sorted. */
function onlyIn(values: Values = [], others?: Values): Values {
  if (!others || values.length === 0) return sortedSet(values);
  if (isShort(values) && isShort(others)) return sortedSet(values).filter((value) => !others.includes(value));
  const last = lastCompared.get(values);
  if (last?.others === others) return last.own;
  const known = new Set(others);
  const own = sortedSet(values).filter((value) => !known.has(value));
  lastCompared.set(values, { others, own });
  return own;
}

/** Comparing a short list again is cheaper than keeping the result. */
function isShort(values: Values): boolean {
  return values.length <= 16 && values.every(({ length }) => length <= 1000);
}
