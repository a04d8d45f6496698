import type { Feature } from "../../schema/dialect.js";
import type { Target } from "./targets.js";

/** A part of a profile that the readers of some generations cannot handle. */
export interface ProfileFeature {
  readonly feature: Feature;
  /** The targets whose readers do not know it. Writing it for one of them gets a warning. */
  readonly unknownTo?: readonly Target[];
  /** The fix that this warning suggests. */
  readonly advice?: string;
  /** A notice for the target `ietf`, where the profile allows the feature but Veraison's library refuses it. */
  readonly caution?: string;
}

/** The fix for a raw value of type "masked", which Veraison does not read. */
export const maskBeside = 'give "raw-value" as bytes, with a "raw-value-mask" beside it';
