import type { AttesterTrust, EndorsedAttester } from "../evidence/format.js";
import type { KeyTriple } from "../formats/comid/triples.js";
import type { AppraisedEnvironment, Difference } from "./appraisal.js";
import { attributesOf, describeEnvironment, type Origin } from "./claims.js";
import { FEW, keptForLongLists } from "./long-lists.js";
import { addTo, ConditionEnvironments } from "./lookup.js";
import type { EndorsedKeys } from "./relations.js";
import { holdsUnknown, spell, spellKey } from "./spelling.js";
import { countSteps } from "./steps.js";

/** Each difference lists all the keys of its triple. Past this many in all, a long list is only counted. */
const MOST_REPEATED_KEYS = 1_000_000;

const spellKeys = keptForLongLists((keys: KeyTriple["verification-keys"]) => keys.map(spellKey).join(", "));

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
  let repeatedKeys = 0;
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
    const obstacleTo = obstaclesFor(triple, origin);
    const keys = triple["verification-keys"].map(spellKey).map((key) => {
      const lists = groups.map((group) => listings.get(group)?.get(key) ?? []);
      const match = lists.map((listers) => listers.find((lister) => !obstacleTo(lister))).find(Boolean);
      return { key, firstLister: lists.find(({ length }) => length > 0)?.[0], match };
    });
    const matched = [...new Set(keys.flatMap(({ match }) => match?.place ?? []))];
    const unlisted = keys.filter(({ match }) => !match);
    if (unlisted.length === 0) return { ...result, status: "match", matched };

    const nearest = (unlisted[0]?.firstLister ??
      keys.find(({ match }) => match)?.match ??
      groups[0]?.[0]) as EndorsedKeys;
    const listed = nearest.triple["verification-keys"];
    repeatedKeys += (listed.length - 1) * unlisted.length;
    const isTooLong = listed.length > FEW && repeatedKeys > MOST_REPEATED_KEYS;
    const expected = isTooLong ? `one of its ${listed.length} keys` : spellKeys(listed);
    const reason = obstacleTo(nearest);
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

/** The functions through which a format of evidence looks up attestation keys. */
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
  const obstacleTo = obstaclesFor({}, { authority: [] });
  const triples = endorsed.map((one) => ({
    keys: one.triple["verification-keys"],
    environment: one.triple.environment,
    place: one.place,
    obstacle: obstacleTo(one),
  }));
  return { attester, triples };
}

/** Returns a function that tells why a triple's keys do not count for what the evidence states, if they do not. */
function obstaclesFor(
  { conditions: stated = {} }: Pick<KeyTriple, "conditions">,
  { authority }: Origin,
): (endorsed: EndorsedKeys) => string | undefined {
  const found = new Set([...authority, ...(stated["authorized-by"] ?? [])].map(spell));
  return ({ defect, triple }) => {
    const { mkey, "authorized-by": wanted } = triple.conditions ?? {};
    countSteps(2 + (wanted?.length ?? 0));
    if (defect) return defect;
    if (holdsUnknown(triple)) return "the triple has an unknown key or type";
    if (mkey && spell(mkey) !== spell(stated.mkey))
      return `the triple is for the measurement key ${spell(mkey)}`;
    const authorized = !wanted || (wanted.length > 0 && wanted.every((key) => found.has(spell(key))));
    return authorized ? undefined : `the triple wants the authority ${spell(wanted)}`;
  };
}
