import { printableJson } from "../../core/printable.js";
import { type Environment, environment as environmentSchema } from "../../formats/comid/environment.js";
import type { Measured } from "../../formats/profiles/profile.js";
import { printItem } from "../../schema/item.js";
import type { ClaimSetting } from "../format.js";
import { isQuotedDigest, statesPcrs } from "./references.js";

/** The class that `learn` writes, since a quote names none. */
export const anyTpm: Environment = { class: { vendor: "TCG", model: "TPM" } };

export interface QuoteScope {
  readonly environments: readonly Environment[];
  /** The measurements of each reference triple that may apply. */
  readonly references: readonly (readonly Measured[])[];
}

/**
 * Which environments a quote is compared as. A quote names no machine, but the attestation-key triple with its key
 * does. If that gives no class, the quote must match every class that has reference values for PCRs. Picking the class
 * that fits would pass a machine that fails its own.
 */
export function scopeOf(
  instance: Environment["instance"],
  { keyEnvironment, references }: ClaimSetting,
): QuoteScope {
  const known: Environment = { ...(instance && { instance }), ...keyEnvironment };
  const fits = (wanted: Environment, own: Environment, part: "class" | "instance" | "group"): boolean =>
    !wanted[part] ||
    (own[part] !== undefined && spelled({ [part]: wanted[part] }) === spelled({ [part]: own[part] }));
  const relevant = references.filter(({ environment, measurements }) => {
    if (!fits(environment, known, "instance") || !fits(environment, known, "group")) return false;
    // A digest without a key could be anything's, so it counts only where the class is known to be this TPM's.
    return (
      measurements.some(statesPcrs) ||
      (measurements.some(isQuotedDigest) && fits(environment, { ...anyTpm, ...known }, "class"))
    );
  });
  const byClass = new Map<string, Environment>();
  for (const {
    environment: { class: found },
  } of known.class ? [] : relevant) {
    if (found) byClass.set(spelled({ class: found }), { ...known, class: found });
  }
  const fallback = Object.keys(known).length > 0 ? known : anyTpm;
  return {
    environments: byClass.size > 0 ? [...byClass.values()] : [fallback],
    references: relevant.map(({ measurements }) => measurements),
  };
}

function spelled(environment: Environment): string {
  return printableJson(printItem(environmentSchema, environment));
}
