import type { Encoded } from "../cbor/value.js";
import type { Form } from "./dialect.js";
import type { Extension } from "./extensions.js";
import type { Field } from "./fields.js";

export type Values = Record<string, unknown>;

/** How a field was written, if its model does not show that. */
export interface Note {
  /** It is printed under the names of this generation. */
  readonly form?: Form;
  /** The item itself, where writing the model would give other data. */
  readonly verbatim?: Encoded;
}

// As symbols, these keys are hidden from rules, and are still copied by `...`.
export const notes: unique symbol = Symbol("notes");
export const profileFields: unique symbol = Symbol("profile fields");

/** The model of a map. */
export type MapValues = Values & {
  extensions?: Extension[];
  [notes]?: Map<Field, Note>;
  /** The fields among the values that a profile added. */
  [profileFields]?: Field[];
};

export function addProfileField(values: MapValues, field: Field): void {
  values[profileFields] = [...(values[profileFields] ?? []), field];
}
