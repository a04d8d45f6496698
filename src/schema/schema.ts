import type { CborReader } from "../cbor/reader.js";
import type { CborValue } from "../cbor/value.js";
import type { Context } from "./context.js";
import type { Shape } from "./shape.js";

/** What a template is printed from. */
export type Json = string | number | bigint | boolean | null | Json[] | { [name: string]: Json };

/** The part of a declaration that takes a value from a template. */
export interface Parser<T> {
  readonly shape: Shape;
  parse(node: unknown, context: Context): T;
}

/**
 * One declaration of a structure, for both directions of both notations.
 *
 * What does not fit is reported and kept in its place as `Encoded`, so that it can still be shown.
 * A value therefore matches `T` only if reading or parsing it raised no fault.
 */
export interface Schema<T> extends Parser<T> {
  read(reader: CborReader, context: Context): T;
  write(value: T, context: Context): CborValue;
  print(value: T): Json;
}

export type Infer<S> = S extends Parser<infer T> ? T : never;

export type Step = string | number;

export function formatPath(path: readonly Step[]): string {
  const steps = path.map((step) => {
    if (typeof step === "number") return `[${step}]`;
    return /^[\w$-]+$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  });
  return steps.join("").replace(/^\./, "");
}
