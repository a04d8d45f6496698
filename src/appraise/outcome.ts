import type { Debugging, EvidenceClaims } from "../evidence/claims.js";
import type { Evidence, Explanation } from "../evidence/format.js";
import type { AppraisedEnvironment, NearestTriple } from "./appraisal.js";
import type { Entry, Origin } from "./claims.js";
import { appraiseKeys } from "./keys.js";
import { ConditionEnvironments } from "./lookup.js";
import type { Reference, Relations } from "./relations.js";
import { appraiseSoftware } from "./software.js";

// The steps after the comparison of an environment, which may change its status or add an explanation.

/** An entry of the evidence, compared with the reference triples. */
export interface Corroborated {
  readonly entry: Entry;
  readonly matched: readonly Reference[];
  readonly result: AppraisedEnvironment;
}

/** The reference triple that each nearest triple stands for. */
export const referenceOf = new WeakMap<NearestTriple, Reference>();

/** The `notes` of each nearest triple, with the events that they are about. */
export const explanationsOf = new WeakMap<NearestTriple, readonly Explanation[]>();

/** Whether the attester allows debugging, and no triple that matched asks for that. */
export function allowsUnaskedDebugging({ entry: { debugging }, matched }: Corroborated): boolean {
  return debugging !== undefined && !matched.some((reference) => asksFor(debugging, reference));
}

function asksFor(debugging: Debugging, { elements }: Reference): boolean {
  return (
    elements.some(({ values }) => values.flags?.["is-debug"] === true) ||
    debugging.isAskedBy?.(elements) === true
  );
}

export function outcomesOf(
  all: readonly Corroborated[],
  { format, parsed }: Evidence,
  { references, unknownProfiles }: Relations,
): AppraisedEnvironment[] {
  let byEnvironment: ConditionEnvironments<Reference> | undefined;
  const unjudged = references.filter(({ defect }) => defect && unknownProfiles.has(defect));
  const unjudgedByEnvironment = new ConditionEnvironments(unjudged);
  const groupsFor = ({ attributes }: Entry): (readonly Reference[])[] => {
    byEnvironment ??= new ConditionEnvironments(references);
    return byEnvironment.applyingTo(attributes);
  };

  function explained(triple: NearestTriple, entry: Entry): NearestTriple {
    const reference = referenceOf.get(triple);
    if (!reference || !format.explain) return triple;
    const measurementsOf = ({ elements, remarks = [] }: Reference) => [...elements, ...remarks];
    const notes = format.explain(parsed, {
      environment: entry.environment,
      expected: measurementsOf(reference),
      get allExpected() {
        return groupsFor(entry).flat().flatMap(measurementsOf);
      },
      differences: triple.differences,
    });
    if (notes.length === 0) return triple;
    const explanations = notes.map((note) => (typeof note === "string" ? { sentence: note } : note));
    const noted = { ...triple, notes: explanations.map(({ sentence }) => sentence) };
    explanationsOf.set(noted, explanations);
    return noted;
  }

  /** A triple with an unknown profile that may apply. If none applies by the draft's rules, any might by its profile's. */
  function unjudgedFor(entry: Entry): Reference | undefined {
    if (unjudged.length === 0) return undefined;
    return groupsFor(entry).length === 0
      ? unjudged[0]
      : unjudgedByEnvironment.applyingTo(entry.attributes)[0]?.[0];
  }

  return all.map((one) => {
    const { entry } = one;
    const result = { ...one.result, nearest: one.result.nearest.map((triple) => explained(triple, entry)) };
    if (result.status !== "match") return cannotJudge(result, unjudgedFor(entry)?.defect);
    if (!allowsUnaskedDebugging(one)) return result;
    const reason = `the values agree, but ${entry.debugging?.reason}, and no triple that matched asks for that`;
    return { ...result, status: "mismatch", matched: [], reason };
  });
}

/** Turns a failure into "cannot judge" if a manifest with an unknown profile might have vouched for the evidence. */
function cannotJudge(result: AppraisedEnvironment, defect: string | undefined): AppraisedEnvironment {
  if (!defect || result.status === "match") return result;
  return { ...result, status: "cannot-judge", reason: `a manifest may apply, but ${defect}` };
}

/** For evidence that cannot be trusted. Its differences are still shown, but agreement no longer counts as a match. */
export function withoutMatch(result: AppraisedEnvironment, doubt: string): AppraisedEnvironment {
  if (result.status !== "match")
    return { ...result, matched: [], reason: `${result.reason}; besides, ${doubt}` };
  return {
    ...result,
    status: "not-appraised",
    matched: [],
    reason: `the values agree, but ${doubt}`,
    notCompared: [],
  };
}

/** Appraises what the evidence states besides measurements: keys and software. */
export function appraiseRest(
  claims: EvidenceClaims,
  relations: Relations,
  origin: Origin,
): AppraisedEnvironment[] {
  const { identityKeys, attestationKeys, software, unknownProfiles } = relations;
  const judged = (
    results: AppraisedEnvironment[],
    stated: readonly { defect?: string }[],
  ): AppraisedEnvironment[] => {
    const defect = stated.find((one) => one.defect && unknownProfiles.has(one.defect))?.defect;
    return results.map((result) => (result.status === "mismatch" ? cannotJudge(result, defect) : result));
  };
  return [
    ...judged(appraiseKeys("identity-keys", claims.identityKeys, identityKeys, origin), identityKeys),
    ...judged(
      appraiseKeys("attestation-keys", claims.attestationKeys, attestationKeys, origin),
      attestationKeys,
    ),
    ...judged(appraiseSoftware(claims.software ?? [], relations), software),
  ];
}
