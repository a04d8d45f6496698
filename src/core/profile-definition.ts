// How a caller describes a profile. These types are here because the options of every call may hold one.

/** The maps to which a profile can add fields. */
export type ExtensibleMap = "corim" | "comid" | "entity" | "triples" | "measurement-values" | "flags";

export type TemplateValue =
  string | number | bigint | boolean | null | TemplateValue[] | { [name: string]: TemplateValue };

/** A type by its name, a list of one type, or a map. */
export type ProfileFieldType =
  | "text"
  | "int"
  | "uint"
  | "bool"
  | "bytes"
  | "time"
  | "uri"
  | "uuid"
  | "oid"
  | "digest"
  | "key"
  | "environment"
  | { readonly list: ProfileFieldType }
  | { readonly map: ProfileFields };

/**
 * A profile's fields, under the names that templates use. `key` is the field's CBOR key. `required` has an effect only
 * on the fields of a `map` type.
 */
export type ProfileFields = Readonly<
  Record<string, { readonly key: number; readonly type: ProfileFieldType; readonly required?: boolean }>
>;

/**
 * Lets a profile's rules report a finding. `path` leads from the tag's root to the value at fault, as in `["triples",
 * "reference-values", 0]`.
 */
export interface ProfileReporter {
  error(message: string, path?: readonly (string | number)[]): void;
  warning(message: string, path?: readonly (string | number)[]): void;
}

export interface ProfileDefinition {
  /** The URI, or the OID with dots, by which CoRIMs name it. */
  readonly id: string;
  /** The profile's name in messages. The default is its id. */
  readonly name?: string;
  /** The fields that it adds to each extensible map. */
  readonly fields?: Partial<Record<ExtensibleMap, ProfileFields>>;
  /**
   * Checks the profile's own rules. It is called with each CoMID that matches the grammar, in the form that
   * `displayComid` returns.
   */
  checkComid?(comid: { readonly [name: string]: TemplateValue }, report: ProfileReporter): void;
}
