import { printableJson } from "../../core/printable.js";
import { type Environment, environment as environmentSchema } from "../../formats/comid/environment.js";
import type { Measured } from "../../formats/profiles/profile.js";
import { printItem } from "../../schema/item.js";
import type { AnchorClasses, ClaimSetting } from "../format.js";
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
 * that fits would pass a machine that fails its own. Where the anchor is limited to `classes`, only those count.
 */
export function scopeOf(
  instance: Environment["instance"],
  { keyEnvironment, references }: ClaimSetting,
  classes?: AnchorClasses,
): QuoteScope {
  const known: Environment = keyEnvironment ?? (instance ? { instance } : {});
  const ownClasses = known.class ? [known.class] : (classes ?? [anyTpm.class]);
  const fits = (wanted: Environment, own: Environment, part: "class" | "instance" | "group"): boolean =>
    !wanted[part] ||
    (own[part] !== undefined && spelled({ [part]: wanted[part] }) === spelled({ [part]: own[part] }));
  const relevant = references.filter(({ environment, measurements }) => {
    if (!fits(environment, known, "instance") || !fits(environment, known, "group")) return false;
    // A digest without a key could be anything's, so it counts only where the class is known to be this TPM's.
    return (
      measurements.some(statesPcrs) ||
      (measurements.some(isQuotedDigest) &&
        ownClasses.some((own) => fits(environment, { class: own }, "class")))
    );
  });
  const stated = distinct(known.class ? [] : relevant.flatMap(({ environment }) => environment.class ?? []));
  const compared = classes ? distinct(within(stated, classes)) : stated;
  const named = classes ? { class: classes[0], ...known } : known;
  const fallback = Object.keys(named).length > 0 ? named : anyTpm;
  return {
    environments: compared.length > 0 ? compared.map((one) => ({ ...known, class: one })) : [fallback],
    references: relevant.map(({ measurements }) => measurements),
  };
}

type Class = AnchorClasses[number];

function distinct(classes: AnchorClasses): Class[] {
  return [...new Map(classes.map((one) => [spelled({ class: one }), one])).values()];
}

/** Wherever a class has every attribute of a limit, or the other way round, the one that has more. */
function within(classes: AnchorClasses, limits: AnchorClasses): Class[] {
  const withAttributes = (value: Class): { value: Class; attributes: string[] } => ({
    value,
    attributes: Object.entries(value).map(([name, one]) => spelled({ class: { [name]: one } })),
  });
  const bounds = limits.map(withAttributes);
  return classes.map(withAttributes).flatMap((own) =>
    bounds.flatMap((bound) => {
      const [wide, narrow] = own.attributes.length > bound.attributes.length ? [bound, own] : [own, bound];
      return wide.attributes.every((one) => narrow.attributes.includes(one)) ? narrow.value : [];
    }),
  );
}

function spelled(environment: Environment): string {
  return printableJson(printItem(environmentSchema, environment));
}
