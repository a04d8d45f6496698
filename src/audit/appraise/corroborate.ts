import { type Acs, collectMet } from "./acs.js";
import type { AppraisedEnvironment, NearestTriple } from "./appraisal.js";
import { describeElement, describeEnvironment, type Element, type Entry } from "./claims.js";
import { fieldsOf } from "./compare.js";
import { addTo } from "./lookup.js";
import { NearestReferences } from "./nearest.js";
import type { Reference } from "./relations.js";
import { spellValue } from "./rules.js";

/**
 * Phase 3: matches reference values with the evidence in the ACS, and adds what they corroborate.
 * With `everyElement`, each measurement of the evidence must be in a triple that matches.
 */
export function corroborate(
  acs: Acs,
  references: readonly Reference[],
  everyElement: boolean,
): AppraisedEnvironment[] {
  const evidence = [...acs.entries];
  const matches = new Map<Entry, Reference[]>();
  for (const reference of references)
    for (const entry of acs.matching(reference)) addTo(matches, entry, reference);
  for (const [entry, matched] of matches) reassert(entry, matched, acs);

  let nearest: NearestReferences | undefined;
  return evidence.map((entry): AppraisedEnvironment => {
    const matched = matches.get(entry) ?? [];
    const met = new Set<Element>();
    for (const { elements } of matched) for (const element of elements) collectMet(element, entry, met);
    const rest = entry.elements.filter((element) => !met.has(element));
    const result = {
      environment: describeEnvironment(entry.attributes),
      kind: "measurements" as const,
      status: "match" as const,
      matched: matched.map(({ place }) => place),
      nearest: [],
      notCompared: [],
    };
    if (matched.length > 0 && !(everyElement && rest.length > 0)) {
      return { ...result, notCompared: rest.map((element) => `measurement ${describeElement(element)}`) };
    }
    nearest ??= new NearestReferences(references);
    return { ...result, status: "mismatch", ...explain(entry, rest, matched, nearest, everyElement) };
  });
}

/** Triples of one manifest and one environment would each add the same entry. */
function reassert({ elements }: Entry, matched: readonly Reference[], acs: Acs): void {
  const added = new Map<Reference["origin"], Set<string>>();
  for (const { attributes, environment, origin } of matched) {
    const environments = added.get(origin) ?? new Set();
    const described = describeEnvironment(attributes);
    if (!environments.has(described))
      acs.append({ cmtype: "reference-values", attributes, environment, elements, origin });
    added.set(origin, environments.add(described));
  }
}

function explain(
  entry: Entry,
  rest: readonly Element[],
  matched: readonly Reference[],
  references: NearestReferences,
  everyElement: boolean,
): Pick<AppraisedEnvironment, "reason" | "nearest" | "notCompared"> {
  const misses = references.misses(entry, rest, new Set(matched));
  if (misses.length === 0 && matched.length === 0) {
    const other = references.otherEnvironment(entry.attributes);
    const reason = "no reference triple applies to this environment";
    return { reason, nearest: other ? [other] : [], notCompared: [] };
  }
  if (!everyElement) {
    const nearest = misses.slice(0, 1).map(({ triple }) => triple);
    return { reason: "no reference triple that applies is met in full", nearest, notCompared: [] };
  }
  const unexplained = new Set(rest);
  const nearest: NearestTriple[] = [];
  for (const { triple, paired } of misses) {
    const explained = [...paired].filter((element) => unexplained.delete(element));
    if (explained.length > 0 || (nearest.length === 0 && matched.length === 0)) nearest.push(triple);
  }
  const notCompared = [...unexplained].map((element) => {
    const values = fieldsOf(element).map((field) => `${field} ${spellValue(field, element.values)}`);
    return `software component with ${values.join(", ")}`;
  });
  const count = `${rest.length} of ${entry.elements.length} software components`;
  return { reason: `${count} are in no reference triple that is met in full`, nearest, notCompared };
}
