import { Acs } from "./acs.js";
import type { Endorsement } from "./appraisal.js";
import { describeElement, describeEnvironment, type Entry } from "./claims.js";
import { fieldsOf } from "./compare.js";
import { ConditionEnvironments } from "./lookup.js";
import type { Endorser } from "./relations.js";
import { spellValue } from "./rules.js";

/**
 * Phase 4: adds the endorsements whose conditions hold. One may rest on another, in any order, so those that an
 * addition concerns are tried again. A series waits while an earlier one of its conditions may still come to hold.
 */
export function endorse(acs: Acs, endorsers: readonly Endorser[]): Endorsement[] {
  const concerned = new ConditionEnvironments(
    endorsers.flatMap((endorser) =>
      endorser.series.flatMap(({ conditions }) =>
        conditions.map(({ attributes }) => ({ attributes, endorser })),
      ),
    ),
  );
  const added = new Map<Endorser, readonly Entry[]>();
  const waiting = new Set<Endorser>();
  const isOpen = (endorser: Endorser): boolean => !added.has(endorser);

  for (let round = [...endorsers]; round.length > 0 || waiting.size > 0; ) {
    // Once nothing else can be added, those that wait go on: first the ones that no other of them can change.
    const released = round.length === 0;
    if (released) round = release([...waiting], endorsers.filter(isOpen), acs);
    const groups = new Set<readonly { endorser: Endorser }[]>();
    for (const endorser of round) {
      const choice = choiceOf(endorser, acs);
      if (choice > 0 && !released) waiting.add(endorser);
      else if (choice >= 0) {
        const additions = endorser.series[choice]?.additions ?? [];
        added.set(endorser, additions);
        waiting.delete(endorser);
        for (const entry of additions) {
          acs.append(entry);
          for (const group of concerned.applyingTo(entry.attributes)) groups.add(group);
        }
      }
    }
    const again = new Set([...groups].flat().map(({ endorser }) => endorser));
    round = [...again].filter(isOpen);
  }
  return endorsers.flatMap((endorser) =>
    (added.get(endorser) ?? []).map((entry) => describe(entry, endorser)),
  );
}

/** Those of the waiting series whose choice nothing else can change. In a cycle, that is none, and all go on. */
function release(waiting: readonly Endorser[], open: readonly Endorser[], acs: Acs): Endorser[] {
  const { possible, owners } = possibleAdditions(open, acs);
  const mayChange = (endorser: Endorser): boolean => {
    const earlier = endorser.series.slice(0, choiceOf(endorser, acs)).flatMap(({ conditions }) => conditions);
    for (const condition of earlier) {
      for (const entry of possible.matching(condition)) if (owners.get(entry) !== endorser) return true;
    }
    return false;
  };
  const settled = waiting.filter((endorser) => !mayChange(endorser));
  return settled.length > 0 ? settled : [...waiting];
}

/** What the endorsements that have not been applied could still add, however the series choose. */
function possibleAdditions(
  open: readonly Endorser[],
  acs: Acs,
): { possible: Acs; owners: Map<Entry, Endorser> } {
  const [possible, owners] = [new Acs(), new Map<Entry, Endorser>()];
  let items = open.flatMap((endorser) => {
    const reachable = endorser.series.slice(0, choiceOf(endorser, acs) + 1 || undefined);
    return reachable.map((item) => ({ ...item, endorser }));
  });
  for (let before = Infinity; items.length < before; ) {
    before = items.length;
    items = items.filter(({ conditions, additions, endorser }) => {
      if (!conditions.every((condition) => acs.matches(condition) || possible.matches(condition)))
        return true;
      for (const entry of additions) {
        possible.append(entry);
        owners.set(entry, endorser);
      }
      return false;
    });
  }
  return { possible, owners };
}

function choiceOf({ series }: Endorser, acs: Acs): number {
  return series.findIndex(({ conditions }) => conditions.every((condition) => acs.matches(condition)));
}

function describe({ attributes, elements }: Entry, { place }: Endorser): Endorsement {
  const values = elements.flatMap((element) =>
    fieldsOf({ ...element, authorizedBy: undefined }).map((field) => ({
      measurement: describeElement(element),
      field,
      value: spellValue(field, element.values) ?? "",
    })),
  );
  return { ...place, environment: describeEnvironment(attributes), values };
}
