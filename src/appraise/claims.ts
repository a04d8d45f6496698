import { Encoded } from "../cbor/value.js";
import { progress } from "../core/progress.js";
import type { Debugging } from "../evidence/claims.js";
import type { CryptoKey } from "../formats/comid/crypto-key.js";
import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import { hasBitField, safeFlags } from "../formats/generations/op-flags.js";
import { restated } from "../formats/profiles/conventions.js";
import type { Measured, Override } from "../formats/profiles/profile.js";
import { holdsUnknown, spell } from "./spelling.js";

export type Values = Measurement["value"];

/** The attributes of an environment, by name, each as `spell` gives it. */
export type Attributes = Readonly<Record<string, string>>;

/** element-map */
export interface Element extends Measured {
  /** Its key as `spell` gives it, or empty. */
  readonly id: string;
  /** In a condition, who must have stated it. In evidence, who is said to have. */
  readonly authorizedBy?: readonly CryptoKey[];
  readonly measurement: Measurement;
  /** What replaces the draft's rules. Those of a condition are asked before those of the evidence. */
  readonly overrides?: readonly Override[];
  /** In evidence: it changes with each boot, so no reference triple is expected to have it. */
  readonly isPerBoot?: boolean;
}

/** What a condition and an entry of the ACS have in common. */
export interface Claims {
  readonly attributes: Attributes;
  readonly elements: readonly Element[];
}

/** Who states claims, and under which profile. */
export interface Origin {
  readonly authority: readonly CryptoKey[];
  readonly profile?: string;
}

/** An ECT in the Appraisal Claims Set. */
export interface Entry extends Claims {
  readonly cmtype: "evidence" | "reference-values" | "endorsements";
  readonly environment: Environment;
  readonly origin: Origin;
  /** Where evidence gives an environment several states: the claims of this one that the others do not share. */
  readonly state?: ReadonlySet<string>;
  readonly debugging?: Debugging;
  /** Set where each measurement must be in a triple that matches: what one is called. */
  readonly requiresEvery?: string;
}

export function attributesOf({ class: inner, instance, group, extensions = [] }: Environment): Attributes {
  const { id, vendor, model, layer, index } = inner ?? {};
  const attributes: Record<string, string> = {};
  for (const [name, value] of Object.entries({ class: id, vendor, model, layer, index, instance, group })) {
    if (value !== undefined) attributes[name] = spell(value);
  }
  // No condition has these, but they tell two environments of the evidence apart.
  for (const { key, value } of inner?.extensions ?? []) attributes[`class key ${spell(key)}`] = spell(value);
  for (const { key, value } of extensions) attributes[`key ${spell(key)}`] = spell(value);
  return attributes;
}

/** False for one that is unknown in part, or so empty that it would match every environment. */
export function canBeCondition(environment: Environment | undefined): boolean {
  if (!environment || holdsUnknown(environment)) return false;
  const isEmpty = (part: object | undefined): boolean => part !== undefined && Object.keys(part).length === 0;
  return !isEmpty(environment) && !isEmpty(environment.class);
}

export function describeEnvironment(attributes: Attributes): string {
  const parts = Object.entries(attributes).map(([name, value]) => `${name} ${value}`);
  return parts.join(", ") || "an environment with no known attribute";
}

export function describeElement({ id, values }: Element): string {
  progress.pulse();
  const name = typeof values.name === "string" && `named ${spell(values.name)}`;
  return [id && `key ${id}`, name].filter(Boolean).join(" ") || "without a key";
}

/** A measurement in the newest form of its profile. `component` is the key of software components there. */
export function elementOf(measurement: Measurement, component: string): Element {
  progress.pulse();
  const { value, "authorized-by": authorizedBy } = measurement;
  const newer = value instanceof Encoded ? undefined : restated(measurement, component);
  const { key } = newer ?? measurement;
  return {
    id: key === undefined ? "" : spell(key),
    key,
    values: newer?.values ?? value,
    authorizedBy,
    measurement,
  };
}

/** An element that goes into the ACS. A bit field states its clear bits too. */
export function statedElementOf(measurement: Measurement, component: string): Element {
  const element = elementOf(measurement, component);
  const { values } = element;
  if (!hasBitField(values)) return element;
  return { ...element, values: { ...values, flags: { ...safeFlags, ...values.flags } } };
}
