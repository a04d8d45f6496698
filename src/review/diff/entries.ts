import { safeFlags } from "../../formats/generations/op-flags.js";
import { componentKeys, olderComponentKey } from "../../formats/profiles/conventions.js";
import { type Statement, sortedSet, type TextFields } from "../../manifest/statements/statement.js";
import { remembered } from "../grouping.js";
import type { Sides } from "./sides.js";

/** A statement, made ready to be compared with those of another manifest. */
export interface DiffEntry {
  readonly statement: Statement;
  /** The kind and the owner. Only entries with the same scope can be the old and the new state of one thing. */
  readonly scope: string;
  readonly key: string | undefined;
  /** The statement's fields, without defaults that one form writes and another leaves out. */
  readonly fields: TextFields;
  readonly meaning: Meaning;
}

/** Entries that mean the same share this object, and no others do. */
export interface Meaning {
  readonly text: string;
  /** Whether the old manifest states it. `sortOut` sets this and the next. */
  inOld: boolean;
  inNew: boolean;
}

/** XML has this by default, and a CoSWID may leave it out. */
const defaultScheme = /^version-scheme=multipartnumeric$/;

/** Returns a function that makes an entry from a statement of either manifest. */
export function entryMaker(
  sides: Sides<readonly Statement[]>,
): (statement: Statement, owner: string) => DiffEntry {
  const short = shortener();
  const bitFields = new Set<string>();
  const components = new Set<string | undefined>();
  for (const side of sides) {
    for (const { tag, subject, key } of side) {
      if (tag?.hasBitFields) bitFields.add(subject.text);
      if (componentKeys.includes(key)) components.add(key);
    }
  }
  const scopeOf = remembered((kind: string) => remembered((owner: string) => `${kind} ${short(owner)}`));
  const meaningOf = remembered((text: string): Meaning => ({ text, inOld: false, inNew: false }));
  // The older key for components equals a profile's newer one. If several newer keys occur, it is unclear which.
  const joinsKeys = components.has(olderComponentKey) && components.size <= 2;
  return (statement, owner) => {
    const scope = scopeOf(statement.kind)(owner);
    const key = joinsKeys && componentKeys.includes(statement.key) ? olderComponentKey : statement.key;
    let { fields } = statement;
    if (statement.kind !== "reference-values" && bitFields.has(statement.subject.text))
      fields = withoutClearBits(fields);
    if (statement.kind === "software") fields = without(fields, defaultScheme);
    const parts: unknown[] = [scope, key, statement.name];
    for (const name of Object.keys(fields).sort()) parts.push(short(name), short(fields[name] ?? []));
    return { statement, scope, key, fields, meaning: meaningOf(JSON.stringify(parts)) };
  };
}

/**
 * In a reference value, a clear bit lets evidence leave the flag out, but not contradict it. A map of flags cannot
 * say that, so such a flag gets a value of its own.
 */
export function withClearBits(statement: Statement): Statement {
  if (statement.kind !== "reference-values" || !statement.hasBitField) return statement;
  const fields = { ...statement.fields };
  for (const [flag, safe] of Object.entries(safeFlags)) fields[`flags.${flag}`] ??= [`${safe} or absent`];
  return { ...statement, fields };
}

/**
 * For endorsements and conditions. A bit field with a bit set is read without its clear bits. To compare equal,
 * a map of all four flags drops them here too.
 * A map of fewer flags asks for less than any bit field, and stays as it is.
 */
function withoutClearBits(fields: TextFields): TextFields {
  const rest = { ...fields };
  for (const name in fields) {
    const prefix = /^(?:.*\.)?flags\.(?=is-debug$)/s.exec(name)?.[0];
    const bits = Object.entries(safeFlags).map(([flag, safe]) => ({ field: `${prefix}${flag}`, safe }));
    if (!prefix || !bits.every(({ field }) => fields[field])) continue;
    const clear = bits.filter(({ field, safe }) => String(fields[field]) === String(safe));
    if (clear.length < bits.length) for (const { field } of clear) delete rest[field];
  }
  return rest;
}

function without(fields: TextFields, implied: RegExp): TextFields {
  return Object.fromEntries(
    Object.entries(fields).filter(
      ([name, values]) => values.length !== 1 || !implied.test(`${name}=${values[0]}`),
    ),
  );
}

/** Returns a function that replaces a long text or a list by a number, since many statements may share one. */
function shortener(): (value: string | string[]) => string | number {
  const [byText, byObject] = [new Map<string, number>(), new Map<unknown, number>()];
  return (value) => {
    const isList = Array.isArray(value) && value.length !== 1;
    const only = isList ? undefined : typeof value === "string" ? value : (value[0] as string);
    if (only !== undefined && only.length <= 200) return `"${only}`;
    // Lists are looked up by identity, since comparing two long texts takes time even if they are equal.
    const known = byObject.get(value);
    if (known !== undefined) return known;
    const set = only === undefined ? sortedSet(value as string[]) : [only];
    if (set.length === 1 && (set[0] as string).length <= 200) return `"${set[0]}`;
    const text = JSON.stringify(set);
    const number = byText.get(text) ?? byText.size;
    byText.set(text, number);
    byObject.set(value, number);
    return number;
  };
}
