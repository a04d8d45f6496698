import { Encoded } from "../cbor/value.js";
import type { CryptoKey } from "../formats/comid/crypto-key.js";
import type { Environment } from "../formats/comid/environment.js";
import type { Measurement } from "../formats/comid/measurement.js";
import { hasBitField, safeFlags } from "../formats/generations/op-flags.js";
import { ofType } from "../formats/profiles/arm.js";
import { CCA_CONFIG } from "../formats/profiles/cca-platform.js";
import { holdsUnknown, spell } from "./spelling.js";

export type Values = Measurement["value"];

/** The attributes of an environment, by name, each as `spell` gives it. */
export type Attributes = Readonly<Record<string, string>>;

/** element-map */
export interface Element {
  /** Its key as `spell` gives it, or empty. */
  readonly id: string;
  readonly values: Values;
  /** In a condition, who must have stated it. In evidence, who is said to have. */
  readonly authorizedBy?: readonly CryptoKey[];
  readonly measurement: Measurement;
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

/** Nothing, for one that is unknown in part, or so empty that it would match every environment. */
export function conditionAttributes(environment: Environment | undefined): Attributes | undefined {
  if (!environment || holdsUnknown(environment)) return undefined;
  const isEmpty = (part: object | undefined): boolean => part !== undefined && Object.keys(part).length === 0;
  return isEmpty(environment) || isEmpty(environment.class) ? undefined : attributesOf(environment);
}

export function describeEnvironment(attributes: Attributes): string {
  const parts = Object.entries(attributes).map(([name, value]) => `${name} ${value}`);
  return parts.join(", ") || "an environment with no known attribute";
}

export function describeElement({ id, values }: Element): string {
  const name = typeof values.name === "string" && `named ${spell(values.name)}`;
  return [id && `key ${id}`, name].filter(Boolean).join(" ") || "without a key";
}

/**
 * The Arm profiles of 2021 describe a component in its key, and those of 2025 in its values. Both become the
 * latter, under the key `component`. A key that its values contradict stays as it is.
 */
export function elementOf(measurement: Measurement, component: string): Element {
  const { key, value, "authorized-by": authorizedBy } = measurement;
  const element = { id: key === undefined ? "" : spell(key), values: value, authorizedBy, measurement };
  if (value instanceof Encoded) return element;
  const [id, label] = [ofType(key, "psa.refval-id"), ofType(key, "cca.platform-config-id")];
  if (label === CCA_CONFIG) return { ...element, id: spell(CCA_CONFIG) };
  if (!id || holdsUnknown(id)) return element;
  const moved: Values = { cryptokeys: [{ type: "bytes", value: id["signer-id"] }] };
  if (id.label !== undefined) moved.name = id.label;
  if (id.version !== undefined) moved.version = { ...value.version, value: id.version };
  const agrees = (Object.keys(moved) as (keyof Values)[]).every(
    (name) => value[name] === undefined || spell(value[name]) === spell(moved[name]),
  );
  return agrees ? { ...element, id: spell(component), values: { ...value, ...moved } } : element;
}

/** An element that goes into the ACS. A bit field states its clear bits too. */
export function statedElementOf(measurement: Measurement, component: string): Element {
  const element = elementOf(measurement, component);
  const { values } = element;
  if (!hasBitField(values)) return element;
  return { ...element, values: { ...values, flags: { ...safeFlags, ...values.flags } } };
}
