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

/** Fields by their names in templates. `required` counts inside a `map` type only. */
export type ProfileFields = Readonly<
  Record<string, { readonly key: number; readonly type: ProfileFieldType; readonly required?: boolean }>
>;

/** `path` leads from the tag's root to the value, as in `["triples", "reference-values", 0]`. */
export interface ProfileReporter {
  error(message: string, path?: readonly (string | number)[]): void;
  warning(message: string, path?: readonly (string | number)[]): void;
}

export interface ProfileDefinition {
  /** The URI, or the OID with dots, by which CoRIMs name it. */
  readonly id: string;
  /** For messages; the id unless given. */
  readonly name?: string;
  /** The fields that it adds to each extensible map. */
  readonly fields?: Partial<Record<ExtensibleMap, ProfileFields>>;
  /** Its rules. It gets each CoMID that matches the grammar, as `displayComid` gives it. */
  checkComid?(comid: { readonly [name: string]: TemplateValue }, report: ProfileReporter): void;
}
