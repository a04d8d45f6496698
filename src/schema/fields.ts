import type { Field, Member, Parser, Schema } from "./context.js";

export type { Field, Member };

type Options<T> = Pick<Field<T>, "aliases" | "omitEmpty" | "implied" | "incidental" | "about">;

/** Members get their names from the keys that they are declared under. */
export type Members = Record<string, Omit<Member, "name">>;
export type Fields = Record<string, Omit<Field, "name">>;
export type Named<M extends Members> = { readonly [K in keyof M]: M[K] & { readonly name: string } };

type ValueOf<M> = M extends { schema: Parser<infer T> } ? T : never;

export type Model<M extends Members> = {
  [K in keyof M as M[K]["always"] extends true ? K : never]: ValueOf<M[K]>;
} & { [K in keyof M as M[K]["always"] extends true ? never : K]?: ValueOf<M[K]> };

export function required<T>(
  key: number,
  schema: Schema<T>,
  options: Options<T> = {},
): Omit<Field<T, true>, "name"> {
  return { key, schema, always: true, ...options };
}

export function optional<T>(
  key: number,
  schema: Schema<T>,
  options: Options<T> = {},
): Omit<Field<T, false>, "name"> {
  return { key, schema, always: false, ...options };
}

/** Required in CBOR, but a template may leave it out. */
export function defaulted<T>(
  key: number,
  schema: Schema<T>,
  fallback: () => T,
  options: Options<T> = {},
): Omit<Field<T, true>, "name"> {
  return { key, schema, always: true, fallback, ...options };
}

/** A member that exists in templates only. */
export function setting<T>(schema: Parser<T>, about?: string): Omit<Member<T, true>, "name"> {
  return { schema, always: true, about };
}

export function optionalSetting<T>(schema: Parser<T>, about?: string): Omit<Member<T, false>, "name"> {
  return { schema, always: false, about };
}

export function named<M extends Members>(members: M): Named<M> {
  // Every member gets the same properties in the same order, which keeps the hot loops monomorphic.
  const blank = {
    key: undefined,
    schema: undefined,
    always: false,
    fallback: undefined,
    aliases: [],
    omitEmpty: false,
    implied: undefined,
    about: undefined,
  };
  return Object.fromEntries(
    Object.entries(members).map(([name, member]) => [name, { name, ...blank, ...member }]),
  ) as unknown as Named<M>;
}
