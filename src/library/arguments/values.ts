// Checks for simple values. Each also accepts the loose spellings that JavaScript callers have relied on.
import { failure } from "../../core/findings.js";
import { nearest } from "../../core/nearest.js";
import { formatPath } from "../../schema/schema.js";
import { type ArgumentKind, type ArgumentSite, below, classOf, expected, isRecord, refuse } from "./call.js";

export const text: ArgumentKind = (value, site) =>
  typeof value === "string" ? value : expected(site, "text", value);

/** For a choice that the called function checks itself, so that it can suggest the nearest name. */
export const textOrNumber: ArgumentKind = (value, site) =>
  typeof value === "string" || typeof value === "number" ? value : expected(site, "text or a number", value);

export function oneOf(names: readonly string[]): ArgumentKind {
  return (value, site) =>
    names.includes(text(value, site) as string) ? value : refuse(site, `use one of ${names.join(", ")}`);
}

/** The text "false" is refused, since JavaScript takes it for true. */
export const flag: ArgumentKind = (value, site) => {
  if (([true, 1, "true", "1"] as unknown[]).includes(value)) return true;
  return ([false, 0, ""] as unknown[]).includes(value) ? false : expected(site, "true or false", value);
};

function numberIn(value: unknown): number {
  const spelled = typeof value === "bigint" || (typeof value === "string" && /^\d+(?:\.\d+)?$/.test(value));
  return typeof value === "number" || spelled ? Number(value) : Number.NaN;
}

/** A size or a duration. `Infinity` is allowed. */
export const amount: ArgumentKind = (value, site) =>
  numberIn(value) >= 0 ? numberIn(value) : expected(site, "a number from 0 up", value);

/** A whole number. The called function checks its range. */
export const integer: ArgumentKind = (value, site) =>
  Number.isSafeInteger(numberIn(value)) ? numberIn(value) : expected(site, "a whole number", value);

export const largeInteger: ArgumentKind = (value, site) =>
  typeof value === "bigint" ? value : integer(value, site);

/** A whole number, or text for the function to read as one, such as "0x1000". */
export const numeral: ArgumentKind = textOr(largeInteger);

export const date: ArgumentKind = (value, site) => {
  if (classOf(value) !== "Date") expected(site, "a Date", value);
  return Number.isNaN(Number(value)) ? refuse(site, "this is not a valid date") : new Date(Number(value));
};

export const callback: ArgumentKind = (value, site) =>
  typeof value === "function" ? value : expected(site, "a function", value);

/** A function, whose result is checked each time that it is called. */
export function returning(result: ArgumentKind): ArgumentKind {
  return (value, site) => {
    const given = callback(value, site) as (...values: unknown[]) => unknown;
    return async (...values: unknown[]) => result(await given(...values), below(site, "result"));
  };
}

export function textOr(other: ArgumentKind): ArgumentKind {
  return (value, site) => (typeof value === "string" ? value : other(value, site));
}

export function optional(kind: ArgumentKind): ArgumentKind {
  return (value, site) => (value == null ? undefined : kind(value, site));
}

export function isList(value: unknown): value is Iterable<unknown> {
  return (
    typeof value === "object" && value !== null && Symbol.iterator in value && !ArrayBuffer.isView(value)
  );
}

export function listOf(item: ArgumentKind): ArgumentKind {
  return (value, site) =>
    isList(value)
      ? Array.from(value, (entry, index) => item(entry, below(site, index)))
      : expected(site, "a list", value);
}

export function oneOrListOf(item: ArgumentKind): ArgumentKind {
  return (value, site) => (isList(value) ? listOf(item) : item)(value, site);
}

/** An object whose keys the caller chooses. */
export function dictionaryOf(item: ArgumentKind): ArgumentKind {
  return (value, site) => {
    if (!isRecord(value)) expected(site, "an object", value);
    const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
    return Object.fromEntries(entries.map(([name, entry]) => [name, item(entry, below(site, name))]));
  };
}

/**
 * The check of one property. With a bare kind, the property may be missing or null. `skips` lists the values that count
 * as missing.
 */
type Row = ArgumentKind | { readonly kind: ArgumentKind; readonly skips: readonly unknown[] };

/** The compiler demands a row for each property, so none can go unchecked. */
export type OptionRows<Properties> = { readonly [Name in keyof Properties]-?: Row };

export function required(kind: ArgumentKind): Row {
  return { kind, skips: [] };
}

/** For an option that turns a check on: a null that a failed lookup returned must not turn it off. */
export function neverNull(kind: ArgumentKind): Row {
  const checked: ArgumentKind = (value, site) => {
    if (value !== null) return kind(value, site);
    const message = "this is null, so nothing would be checked; give a value, or leave the option out";
    throw failure("not-verified", message, { path: formatPath(site.path) });
  };
  return { kind: checked, skips: [undefined] };
}

export function objectOf<Properties>(rows: OptionRows<Properties>): ArgumentKind {
  return (value, site) => {
    if (!isRecord(value)) expected(site, "an object", value);
    const checked = { ...value };
    for (const [name, row] of Object.entries<Row>(rows)) {
      const { kind, skips } = typeof row === "function" ? { kind: row, skips: [undefined, null] } : row;
      const given = value[name];
      if ((skips as unknown[]).includes(given)) delete checked[name];
      else checked[name] = kind(given, below(site, name));
    }
    return checked;
  };
}

/** Programs pass one object of options to several functions, so only a name that no function knows is reported. */
const optionsOfAnyFunction = new Set<string>();

/** An object of options, which may be left out. An unknown option gives a notice. */
export function optionsOf<Options>(rows: OptionRows<Options>): ArgumentKind {
  const [names, object] = [Object.keys(rows), objectOf(rows)];
  for (const name of names) optionsOfAnyFunction.add(name);
  return (value = {}, site) => {
    const checked = object(value, site) as object;
    for (const name of Object.keys(checked)) {
      if (!optionsOfAnyFunction.has(name)) noteUnknown(below(site, name), nearest(name, names, 2));
    }
    return checked;
  };
}

function noteUnknown({ path, call }: ArgumentSite, meant: string | undefined): void {
  const message = `there is no such option, so it has no effect; ${meant ? `did you mean "${meant}"?` : "remove it"}`;
  call.notices.push({ code: "usage", severity: "notice", message, path: formatPath(path) });
}
