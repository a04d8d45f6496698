import type { Acs } from "./acs.js";
import type { Endorsement } from "./appraisal.js";
import { describeElement, describeEnvironment, type Element, type Entry } from "./claims.js";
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
  const pending = new Pending(endorsers);
  const added = new Map<Endorser, readonly Entry[]>();
  const waiting = new Set<Endorser>();
  const choiceOf = ({ series }: Endorser): number =>
    series.findIndex(({ conditions }) => conditions.every((condition) => acs.matches(condition)));

  for (let round = [...endorsers]; round.length > 0 || waiting.size > 0; ) {
    // Once nothing else can be added, those that wait go on: first the ones that no other of them can change.
    const released = round.length === 0;
    if (released) round = release([...waiting], choiceOf, pending);
    const groups = new Set<readonly { endorser: Endorser }[]>();
    for (const endorser of round) {
      const choice = choiceOf(endorser);
      if (choice > 0 && !released) waiting.add(endorser);
      else if (choice >= 0) {
        const additions = endorser.series[choice]?.additions ?? [];
        added.set(endorser, additions);
        waiting.delete(endorser);
        pending.count(endorser, -1);
        for (const entry of additions) {
          acs.append(entry);
          for (const group of concerned.applyingTo(entry.attributes)) groups.add(group);
        }
      }
    }
    const again = new Set([...groups].flat().map(({ endorser }) => endorser));
    round = [...again].filter((endorser) => !added.has(endorser));
  }
  return endorsers.flatMap((endorser) =>
    (added.get(endorser) ?? []).map((entry) => describe(entry, endorser)),
  );
}

function release(
  waiting: Endorser[],
  choiceOf: (endorser: Endorser) => number,
  pending: Pending,
): Endorser[] {
  const settled = waiting.filter((endorser) => {
    const earlier = endorser.series.slice(0, choiceOf(endorser)).flatMap(({ conditions }) => conditions);
    pending.count(endorser, -1);
    const mayChange = earlier.some(({ elements }) => elements.some((element) => pending.mayAdd(element)));
    pending.count(endorser, 1);
    return !mayChange;
  });
  return settled.length > 0 ? settled : waiting;
}

/** Which fields of which measurements the endorsements that have not been applied could still add. */
class Pending {
  private readonly counts = new Map<string, number>();

  constructor(endorsers: readonly Endorser[]) {
    for (const endorser of endorsers) this.count(endorser, 1);
  }

  count({ series }: Endorser, step: 1 | -1): void {
    const elements = series.flatMap(({ additions }) => additions.flatMap((entry) => entry.elements));
    for (const name of elements.flatMap(namesOf)) this.counts.set(name, (this.counts.get(name) ?? 0) + step);
  }

  mayAdd(element: Element): boolean {
    return namesOf(element).some((name) => this.counts.get(name));
  }
}

function namesOf({ id, values }: Element): string[] {
  return Object.keys(values).map((field) => `${field} ${id}`);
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
