import type { Acs } from "./acs.js";
import type { AppraisedEnvironment, NearestTriple } from "./appraisal.js";
import { describeElement, describeEnvironment, type Element, type Entry } from "./claims.js";
import { fieldsOf } from "./compare.js";
import { contradiction, hasOwnKey } from "./contradiction.js";
import { type Matches, matchesIn } from "./matches.js";
import { isStateMet } from "./merge.js";
import { NearestReferences } from "./nearest.js";
import type { Corroborated } from "./outcome.js";
import type { Reference } from "./relations.js";
import { spellValue } from "./rules.js";
import { weakMatches } from "./weak.js";

/** Phase 3: matches reference values with the evidence in the ACS, and adds what they corroborate. */
export function corroborate(acs: Acs, references: readonly Reference[]): Corroborated[] {
  let nearest: NearestReferences | undefined;
  return [...matchesIn(acs, references)].map(([entry, matches]) => {
    return { entry, matched: matches.matched, result: resultOf(entry, matches) };
  });

  function resultOf(entry: Entry, { matched, met, reasserted }: Matches): AppraisedEnvironment {
    for (const { attributes, environment, origin } of reasserted) {
      acs.append({ cmtype: "reference-values", attributes, environment, elements: entry.elements, origin });
    }
    const { requiresEvery } = entry;
    const rest = entry.elements.filter((element) => !met.elements.has(element) && !element.isPerBoot);
    const weak = weakMatches(entry, matched);
    const result = {
      environment: describeEnvironment(entry.attributes),
      kind: "measurements" as const,
      status: "match" as const,
      matched: matched.flatMap(({ place, otherPlaces = [] }) => [place, ...otherPlaces]),
      nearest: [],
      notCompared: [],
      ...(weak.length > 0 && { weak }),
    };
    const hasState = isStateMet(entry, matched);
    if (matched.length > 0 && rest.length === 0 && hasState) return result;
    nearest ??= new NearestReferences(references);
    if (matched.length === 0 || requiresEvery) {
      return { ...result, status: "mismatch", ...explain(entry, rest, matched, nearest, requiresEvery) };
    }
    if (!hasState) {
      const reason =
        "the evidence gives this environment several states, and no triple that matched has this one";
      return {
        ...result,
        status: "mismatch",
        reason,
        nearest: nearest.differingIn(entry, entry.elements, new Set(matched)),
      };
    }
    // A key names one measurement. So a second, different value under it fails, even though the first one matches.
    const repeated = contradiction(entry, rest.filter(hasOwnKey), met.elements, matched);
    if (repeated) {
      const reason = "the evidence has one measurement twice, and one of the two differs";
      return { ...result, status: "mismatch", reason, nearest: [repeated] };
    }
    return {
      ...result,
      nearest: nearest.differingIn(entry, rest, new Set(matched)),
      notCompared: rest.map((element) => `measurement ${describeElement(element)}`),
    };
  }
}

function explain(
  entry: Entry,
  rest: readonly Element[],
  matched: readonly Reference[],
  references: NearestReferences,
  requiresEvery: string | undefined,
): Pick<AppraisedEnvironment, "reason" | "nearest" | "notCompared"> {
  const misses = references.misses(entry, rest, new Set(matched));
  if (misses.length === 0 && matched.length === 0) {
    const other = references.otherEnvironment(entry);
    const reason = "no reference triple applies to this environment";
    return { reason, nearest: other ? [other] : [], notCompared: [] };
  }
  if (!requiresEvery) {
    const nearest = misses.slice(0, 1).map(({ triple }) => triple);
    return { reason: "no reference triple that applies is met in full", nearest, notCompared: [] };
  }
  const unexplained = new Set(rest);
  const nearest: NearestTriple[] = [];
  for (const { triple, paired } of misses) {
    const explained = [...paired].filter((element) => unexplained.delete(element));
    if (explained.length > 0 || (nearest.length === 0 && matched.length === 0)) nearest.push(triple);
  }
  const met = new Set(entry.elements);
  for (const element of rest) met.delete(element);
  const repeated = contradiction(entry, [...unexplained], met, matched);
  if (repeated) nearest.push(repeated);
  const notCompared = [...unexplained].map((element) => {
    const values = fieldsOf(element).map((field) => `${field} ${spellValue(field, element.values)}`);
    return `${requiresEvery} with ${values.join(", ")}`;
  });
  const count = `${rest.length} of ${entry.elements.filter(({ isPerBoot }) => !isPerBoot).length} ${requiresEvery}s`;
  return { reason: `${count} are in no reference triple that is met in full`, nearest, notCompared };
}
