import type { Matching } from "../evidence/claims.js";
import { isMet } from "./acs.js";
import type { Entry } from "./claims.js";
import { ConditionEnvironments } from "./lookup.js";
import { NearestReferences } from "./nearest.js";
import type { Corroborated } from "./outcome.js";
import type { Reference } from "./relations.js";

/** A machine with the right firmware and the wrong kernel must not pass because their values are in two triples. */
export function withOtherParts(
  all: readonly Corroborated[],
  references: readonly Reference[],
  { partsOf }: Matching,
): readonly Corroborated[] {
  if (!partsOf) return all;
  const byEnvironment = new ConditionEnvironments(references);
  return all.map((one) => {
    const { entry, result } = one;
    if (result.status !== "match") return one;
    const unmet = unmetParts(entry, byEnvironment.applyingTo(entry.attributes).flat(), partsOf);
    if (unmet.length === 0) return one;
    const misses = new NearestReferences(unmet).misses(entry, entry.elements, new Set());
    const nearest = misses.slice(0, 1).map(({ triple }) => triple);
    const reason = "one triple matches, but another is about other measurements and is not met";
    return { ...one, result: { ...result, status: "mismatch", reason, nearest, notCompared: [] } };
  });
}

/** The triples that an entry fails, unless it meets another triple about the same part. */
function unmetParts(
  entry: Entry,
  applying: readonly Reference[],
  partsOf: NonNullable<Matching["partsOf"]>,
): Reference[] {
  const metParts = new Set<string>();
  const unmet: Reference[] = [];
  for (const reference of applying) {
    const { elements, defect, saysTooLittle } = reference;
    if (defect && !saysTooLittle) continue;
    if (!elements.every((element) => isMet(element, entry))) unmet.push({ ...reference, defect: undefined });
    else for (const part of partsOf(elements)) metParts.add(part);
  }
  return unmet.filter(({ elements }) => {
    const parts = partsOf(elements);
    return parts.length > 0 && !parts.some((part) => metParts.has(part));
  });
}
