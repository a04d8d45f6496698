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

export type MeasurementValues = Measurement["value"];

/** The attributes of an environment, by name, each as `spell` gives it. */
export type Attributes = Readonly<Record<string, string>>;

/** One measurement, prepared for comparison. The draft calls it an element-map. */
export interface Element extends Measured {
  /** The measurement's key as `spell` writes it. Empty if it has none. */
  readonly id: string;
  /** In a condition, the keys that must vouch for it. In evidence, the keys that are claimed to. */
  readonly authorizedBy?: readonly CryptoKey[];
  readonly measurement: Measurement;
  /** A profile's own rules of comparison. A condition's are tried first, then the evidence's, then the draft's. */
  readonly overrides?: readonly Override[];
  /** True for a value in evidence that changes with each boot. No reference triple is expected to have it. */
  readonly isPerBoot?: boolean;
}

/** What a condition and an entry of the ACS have in common. */
export interface EnvironmentClaims {
  readonly attributes: Attributes;
  readonly elements: readonly Element[];
}

/** Who states claims, and under which profile. */
export interface Origin {
  readonly authority: readonly CryptoKey[];
  readonly profile?: string;
}

/** One entry of the Appraisal Claims Set (ACS). The draft calls it an Environment-Claims Tuple (ECT). */
export interface Entry extends EnvironmentClaims {
  readonly cmtype: "evidence" | "reference-values" | "endorsements";
  readonly environment: Environment;
  readonly origin: Origin;
  /** If the evidence gives one environment several states, these are the claims that only this state makes. */
  readonly state?: ReadonlySet<string>;
  readonly debugging?: Debugging;
  /** If set, every measurement must be in a matching triple. The text is the format's word for a measurement. */
  readonly requiresEvery?: string;
}

export function attributesOf({ class: inner, instance, group, extensions = [] }: Environment): Attributes {
  const { id, vendor, model, layer, index } = inner ?? {};
  const attributes: Record<string, string> = {};
  for (const [name, value] of Object.entries({ class: id, vendor, model, layer, index, instance, group })) {
    if (value !== undefined) attributes[name] = spell(value);
  }
  // No condition can ask for unknown keys, but they keep two environments of the evidence from being merged.
  for (const { key, value } of inner?.extensions ?? []) attributes[`class key ${spell(key)}`] = spell(value);
  for (const { key, value } of extensions) attributes[`key ${spell(key)}`] = spell(value);
  return attributes;
}

/** False if the environment has an unknown key or type, or is so empty that it would match every other. */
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

/** An element for the ACS. If its flags were a bit field, the bits that are clear become flags too. */
export function statedElementOf(measurement: Measurement, component: string): Element {
  const element = elementOf(measurement, component);
  const { values } = element;
  if (!hasBitField(values)) return element;
  return { ...element, values: { ...values, flags: { ...safeFlags, ...values.flags } } };
}
