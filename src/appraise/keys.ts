import type { AttesterTrust, EndorsedAttester } from "../evidence/format.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { AppraisedEnvironment, Difference } from "./appraisal.js";
import { attributesOf, describeEnvironment, type Origin } from "./claims.js";
import { addTo, ConditionEnvironments } from "./lookup.js";
import type { EndorsedKeys } from "./relations.js";
import { holdsUnknown, spell, spellKey } from "./spelling.js";

/** Each key that the evidence names must be listed by a triple of the same kind that applies. */
export function appraiseKeys(
  kind: "identity-keys" | "attestation-keys",
  stated: readonly KeyTriple[] = [],
  endorsed: readonly EndorsedKeys[],
  origin: Origin,
): AppraisedEnvironment[] {
  if (stated.length === 0) return [];
  const byEnvironment = new ConditionEnvironments(endorsed);
  const listings = new Map<readonly EndorsedKeys[], Map<string, EndorsedKeys[]>>();
  return stated.map((triple) => {
    const attributes = attributesOf(triple.environment);
    const result = {
      environment: describeEnvironment(attributes),
      kind,
      matched: [],
      nearest: [],
      notCompared: [],
    };
    const groups = byEnvironment.applyingTo(attributes);
    if (groups.length === 0) {
      return {
        ...result,
        status: "not-appraised",
        reason: "no triple of such keys applies to this environment",
      };
    }
    for (const group of groups) if (!listings.has(group)) listings.set(group, byKey(group));
    const keys = triple["verification-keys"].map(spellKey).map((key) => {
      const listers = groups.flatMap((group) => listings.get(group)?.get(key) ?? []);
      return { key, listers, match: listers.find((lister) => !obstacle(lister, triple, origin)) };
    });
    const matched = [...new Set(keys.flatMap(({ match }) => match?.place ?? []))];
    const unlisted = keys.filter(({ match }) => !match);
    if (unlisted.length === 0) return { ...result, status: "match", matched };

    const nearest = (unlisted[0]?.listers[0] ??
      keys.find(({ match }) => match)?.match ??
      groups[0]?.[0]) as EndorsedKeys;
    const expected = nearest.triple["verification-keys"].map(spellKey).join(", ");
    const reason = obstacle(nearest, triple, origin);
    const differences = unlisted.map(
      ({ key }): Difference => ({ field: "key", expected, actual: key, reason }),
    );
    return {
      ...result,
      status: "mismatch",
      reason: `${unlisted.length} of ${keys.length} keys are in no triple that applies`,
      nearest: [{ ...nearest.place, differences }],
    };
  });
}

function byKey(group: readonly EndorsedKeys[]): Map<string, EndorsedKeys[]> {
  const listers = new Map<string, EndorsedKeys[]>();
  for (const endorsed of group) {
    for (const key of endorsed.triple["verification-keys"]) addTo(listers, spellKey(key), endorsed);
  }
  return listers;
}

/** The attestation-key triples, as a format of evidence asks for them. */
export function attestationKeysOf(
  endorsed: readonly EndorsedKeys[],
): Pick<AttesterTrust, "keysFor" | "keysApplyingTo" | "keyEnvironments"> {
  const byName = new Map<string, EndorsedKeys[]>();
  for (const one of endorsed) addTo(byName, describeEnvironment(one.attributes), one);
  let byEnvironment: ConditionEnvironments<EndorsedKeys> | undefined;
  return {
    keysFor(environment) {
      const attester = describeEnvironment(attributesOf(environment));
      return endorsedAttester(attester, byName.get(attester) ?? []);
    },
    keysApplyingTo(environment) {
      const attributes = attributesOf(environment);
      byEnvironment ??= new ConditionEnvironments(endorsed);
      return endorsedAttester(describeEnvironment(attributes), byEnvironment.applyingTo(attributes).flat());
    },
    keyEnvironments: [...byName.values()].map(([first]) => (first as EndorsedKeys).triple.environment),
  };
}

function endorsedAttester(attester: string, endorsed: readonly EndorsedKeys[]): EndorsedAttester {
  const triples = endorsed.map((one) => ({
    keys: one.triple["verification-keys"],
    environment: one.triple.environment,
    place: one.place,
    obstacle: obstacle(one, {}, { authority: [] }),
  }));
  return { attester, triples };
}

/** Why a triple's keys do not count for what the evidence states. */
function obstacle(
  { defect, triple }: EndorsedKeys,
  stated: Pick<KeyTriple, "conditions">,
  { authority }: Origin,
): string | undefined {
  if (defect) return defect;
  if (holdsUnknown(triple)) return "the triple has an unknown key or type";
  const { mkey, "authorized-by": wanted } = triple.conditions ?? {};
  if (mkey && spell(mkey) !== spell(stated.conditions?.mkey))
    return `the triple is for the measurement key ${spell(mkey)}`;
  const found = new Set([...authority, ...(stated.conditions?.["authorized-by"] ?? [])].map(spell));
  const authorized = !wanted || (wanted.length > 0 && wanted.every((key) => found.has(spell(key))));
  return authorized ? undefined : `the triple wants the authority ${spell(wanted)}`;
}
