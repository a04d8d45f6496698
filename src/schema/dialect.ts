import type { Field, Form, Schema } from "./context.js";

export type { Dialect, Feature, Form } from "./context.js";

export function form<T>(
  of: Field<T>,
  details: Omit<Form, "of" | "key" | "schema"> & { key?: number; schema: Schema<T> },
): Form {
  return { key: of.key, ...details, of };
}
