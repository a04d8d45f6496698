import { Encoded } from "../../cbor/value.js";
import type { Extension } from "../../schema/extensions.js";
import type { SocketFields } from "../../schema/vocabulary.js";
import type { Comid } from "../comid/comid.js";
import type { Environment } from "../comid/environment.js";
import type { Measurement } from "../comid/measurement.js";
import type { Site } from "./site.js";

/** What a profile adds to the draft. */
export interface Profile {
  /** For messages. */
  readonly name: string;
  /** The URIs, or OIDs with dots, by which CoRIMs name it. */
  readonly ids: readonly string[];
  readonly fields?: SocketFields;
  /**
   * Checks the profile's rules. The tag may have faults: skip each part that is not `Site.isSound`, and check the rest.
   */
  checkComid?(comid: Comid, site: Site): void;
  /** Replaces rules of comparison, where the manifest or the evidence has this profile. */
  readonly compare?: Override;

  // A tag on its own names no profile, so the members below apply to every tag that uses the profile's names.

  /**
   * The text key that all its software components share in the newest form. It cannot tell one component from another.
   */
  readonly componentKey?: string;
  /** How appraisal compares the measurement values that it adds, by name. A value without an entry never matches. */
  readonly comparisons?: Readonly<Record<string, Comparison>>;
  /**
   * Rewrites one of its measurements in the newest form, for appraisal. Returns undefined for any other measurement.
   */
  restate?(measurement: Measurement, componentKey: string): Measured | undefined;
  /** Maps the types that it adds to a choice to the draft's types that mean the same. */
  readonly typeAliases?: Readonly<Record<string, string>>;
  readonly wording?: Wording;
}

/** A measurement's key and values. */
export interface Measured {
  readonly key?: Measurement["key"];
  readonly values: Measurement["value"];
}

/**
 * A function returns true for a match. For a mismatch it returns false, or a reason if the two values do not show it.
 */
export type Comparison = "equal" | ((expected: never, actual: never) => boolean | string);

/**
 * Compares one field, such as `svn`, of two measurements with the same key. Nothing is returned to leave it to the
 * draft's rule. A list has the components that differ, so an empty one is a match.
 */
export interface Override {
  (
    field: string,
    expected: Measured,
    actual: Measured,
  ): boolean | string | readonly ComponentDifference[] | undefined;
  /** The only fields for which it answers. Appraisal can then use its indexes for all others. */
  readonly fields?: readonly string[];
}

/** An override that is asked only about the given fields. */
export function overrideOf(fields: readonly string[], compare: Override): Override {
  const guarded: Override = (field, expected, actual) =>
    fields.includes(field) ? compare(field, expected, actual) : undefined;
  return Object.assign(guarded, { fields });
}

export interface ComponentDifference {
  /** Such as "microcode". */
  readonly component: string;
  /** Such as "at least 115". */
  readonly expected?: string;
  readonly actual?: string;
}

/** How `diff`, `export` and `report` present what a profile adds. */
export interface Wording {
  /** How to show a measurement key of one of its own types. Returns undefined for any other key. */
  key?(key: NonNullable<Measurement["key"]>): KeyWording | undefined;
  /**
   * The name that `key` gives to an older software component. Such a component may stand for any profile's
   * `componentKey`.
   */
  readonly olderComponentKey?: string;
  /** The names of its lists in which an item is identified by its position. */
  readonly orderedLists?: readonly string[];
  /** The names of its values, or lists of values, that are security versions. `diff` warns where one is lowered. */
  readonly svnFields?: readonly string[];
  /** The lowest number that meets one of its own conditions, which is given as text. */
  floorOf?(text: string): bigint | undefined;
  /**
   * How to show its own kinds of triples, by name. Each function returns undefined for a triple that cannot be read.
   */
  readonly triples?: Readonly<Record<string, (triple: never) => TripleWording | undefined>>;
  /** A key that shows a tag to have this profile's form. `diff` migrates the other manifest to that form. */
  readonly distinctiveKey?: string;
  /** The security review among a measurement's values, which may have faults. Nothing, where there is none. */
  review?(values: Measurement["value"]): ReviewWording | undefined;
}

export interface ReviewWording {
  /** The name of the measurement value that holds it. */
  readonly field: string;
  /** What was reviewed, when and how: labels, each with its lines. */
  readonly facts: readonly (readonly [label: string, lines: readonly string[]])[];
  readonly issues: readonly ReviewIssue[];
  /** False where it has parts that are faulty or not known, and so are not worded. */
  readonly isWhole: boolean;
}

export interface ReviewIssue {
  readonly title: string;
  readonly description: string;
  readonly severity: "critical" | "high" | "medium" | "low" | "none" | "not rated";
  /** From 0 to 10. */
  readonly score?: number;
  /** Such as a CVE's number. */
  readonly references: readonly string[];
}

export interface KeyWording {
  readonly key: string;
  /** Values inside the key. Each is shown as `field`, or as `ifTaken` where that field has another value. */
  readonly parts?: readonly { value: unknown; field: string; ifTaken: string }[];
  readonly extensions?: readonly Extension[];
}

/** A triple that says something about one measurement. */
export interface TripleWording {
  readonly environment: Environment;
  readonly measurement: Measurement;
  /** Maps whose fields are shown under these names. */
  readonly details: Readonly<Record<string, object>>;
  /** The measurements that it refers to, by their roles. */
  readonly related: Readonly<Record<string, readonly Measurement[]>>;
}

type Triples = Comid["triples"];
type TripleKind = Exclude<keyof Triples, "extensions">;

/** The records of a list, with their sites. The list may be missing or faulty, and a record may have faulty parts. */
export function recordsIn<T>(list: readonly T[] | undefined, site: Site): [T, Site][] {
  const items: readonly T[] = Array.isArray(list) ? list : [];
  return items.flatMap((item, index): [T, Site][] =>
    item instanceof Encoded ? [] : [[item, site.at(index)]],
  );
}

/** The items of a list that have no fault, with their sites. */
export function soundItems<T>(list: readonly T[] | undefined, site: Site): [T, Site][] {
  return recordsIn(list, site).filter(([item]) => site.isSound(item));
}

export function triplesOf<K extends TripleKind>(
  comid: Comid,
  kind: K,
  tag: Site,
): [NonNullable<Triples[K]>[number], Site][] {
  return recordsIn<NonNullable<Triples[K]>[number]>(comid.triples?.[kind], tag.at("triples", kind));
}
