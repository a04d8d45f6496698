import type { CborReader } from "../cbor/reader.js";
import type { FindingCode } from "../core/codes.js";
import type { Field } from "./fields.js";
import type { Schema } from "./schema.js";

/** A field, a type or a way of writing a value that some readers do not know. */
export interface Feature {
  readonly name: string;
}

/** Another way in which a field has been written. Its schema gives the same model as the field's own. */
export interface Form extends Feature {
  readonly of: Field;
  readonly key: number;
  readonly schema: Schema<unknown>;
  /** What templates call the field in this form, where that differs. */
  readonly spelling?: string;
  /** Whether the next value is in this form. Missing where the bytes do not show it. */
  recognise?(reader: CborReader): boolean;
}

/** How one generation departs from the declarations. */
export interface Dialect {
  readonly name: string;
  /** The forms that it writes. */
  readonly forms: ReadonlyMap<Field, Form>;
  /** What its readers do not know: it is written all the same, with a warning. */
  readonly foreign: ReadonlySet<Feature>;
  /** What to write instead of a foreign feature, where there is another way to say the same. */
  readonly advice?: ReadonlyMap<Feature, string>;
  /** Foreign features that are written in another way without a warning, where that means the same. */
  readonly avoided?: ReadonlySet<Feature>;
  /** What a profile allows, but one of its readers refuses. Each has the message of a notice. */
  readonly cautions?: ReadonlyMap<Feature, string>;
  /** Breaches of the grammar that its own tool wrote, and that are therefore only warnings. */
  tolerates(code: FindingCode, field: string): boolean;
}

export function form<T>(
  of: Field<T>,
  details: Omit<Form, "of" | "key" | "schema"> & { key?: number; schema: Schema<T> },
): Form {
  return { key: of.key, ...details, of };
}
