import { safeFlags } from "../../formats/generations/op-flags.js";
import { componentKeys, olderComponentKey } from "../../formats/profiles/conventions.js";
import { type Fields, type Statement, sortedSet } from "../../manifest/statements/statement.js";
import { remembered } from "../grouping.js";
import type { Sides } from "./sides.js";

/** A statement, made ready to be compared with those of another manifest. */
export interface Entry {
  readonly statement: Statement;
  /** Only entries of one scope can be two states of one thing. */
  readonly scope: string;
  readonly key: string | undefined;
  /** Without what is only a matter of spelling. */
  readonly fields: Fields;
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

/** Returns what makes an entry from a statement of either side. */
export function entryMaker(
  sides: Sides<readonly Statement[]>,
): (statement: Statement, owner: string) => Entry {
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
  // The older key stands for that of any profile. Where several of those occur, it cannot be told which.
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

/** As a reference value, a clear bit lets evidence leave its flag out, but not contradict it. No map says that. */
export function withClearBits(statement: Statement): Statement {
  if (statement.kind !== "reference-values" || !statement.hasBitField) return statement;
  const fields = { ...statement.fields };
  for (const [flag, safe] of Object.entries(safeFlags)) fields[`flags.${flag}`] ??= [`${safe} or absent`];
  return { ...statement, fields };
}

/**
 * For what evidence is not compared with. A bit field with a bit set is read without its clear bits, so a map of all four flags loses them here too.
 * A map of fewer flags asks for less than any bit field, and stays as it is.
 */
function withoutClearBits(fields: Fields): Fields {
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

function without(fields: Fields, implied: RegExp): Fields {
  return Object.fromEntries(
    Object.entries(fields).filter(
      ([name, values]) => values.length !== 1 || !implied.test(`${name}=${values[0]}`),
    ),
  );
}

/** Many statements may share one long environment or condition, which a number then stands for. */
function shortener(): (value: string | string[]) => string | number {
  const [byText, byObject] = [new Map<string, number>(), new Map<unknown, number>()];
  return (value) => {
    const isList = Array.isArray(value) && value.length !== 1;
    const only = isList ? undefined : typeof value === "string" ? value : (value[0] as string);
    if (only !== undefined && only.length <= 200) return `"${only}`;
    const known = byObject.get(only ?? value);
    if (known !== undefined) return known;
    const set = only === undefined ? sortedSet(value as string[]) : [only];
    if (set.length === 1 && (set[0] as string).length <= 200) return `"${set[0]}`;
    const text = JSON.stringify(set);
    const number = byText.get(text) ?? byText.size;
    byText.set(text, number);
    byObject.set(only ?? value, number);
    return number;
  };
}
