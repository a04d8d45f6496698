import { Acs } from "./acs.js";
import { Agenda } from "./agenda.js";
import type { Endorsement } from "./appraisal.js";
import { describeElement, describeEnvironment, type Entry } from "./claims.js";
import { fieldsOf } from "./compare.js";
import type { Endorser } from "./relations.js";
import { spellValue } from "./rules.js";
import { countSteps } from "./steps.js";
import { Watchers } from "./watchers.js";

/**
 * Phase 4: adds the endorsements whose conditions hold. One endorsement may depend on another, in any order, so each
 * addition has those that it concerns tried again. A series waits while one of its earlier conditions may still come
 * to hold.
 */
export function endorse(acs: Acs, endorsers: readonly Endorser[]): Endorsement[] {
  const added = new Map<Endorser, readonly Entry[]>();
  const waiting = new Set<Endorser>();
  const isOpen = (endorser: Endorser): boolean => !added.has(endorser);
  const agenda = new Agenda(endorsers, (endorser) => added.has(endorser));

  function runRound(mayWait: boolean): void {
    for (const endorser of agenda.round()) {
      const choice = choiceOf(endorser, acs);
      if (choice > 0 && mayWait) waiting.add(endorser);
      else if (choice >= 0) {
        const additions = endorser.series[choice]?.additions ?? [];
        added.set(endorser, additions);
        waiting.delete(endorser);
        for (const entry of additions) {
          acs.append(entry);
          agenda.noteAddition(entry);
        }
      }
    }
  }

  agenda.startWith(endorsers);
  runRound(true);
  for (;;) {
    while (agenda.startNext()) runRound(true);
    if (waiting.size === 0) break;
    // Nothing else can be added now, so the series that wait go on.
    countSteps(endorsers.length / 8);
    agenda.startWith(release([...waiting], endorsers.filter(isOpen), acs));
    runRound(false);
  }
  return endorsers.flatMap((endorser) =>
    (added.get(endorser) ?? []).map((entry) => describe(entry, endorser)),
  );
}

/** The waiting series whose choice no other endorsement can change. If they all wait for each other, it returns all. */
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

/** What each open item counts as, every time that waiting series are released. */
const RELEASE_STEPS = 10;

/** Everything that the open endorsements could still add, whichever entries their series choose. */
function possibleAdditions(
  open: readonly Endorser[],
  acs: Acs,
): { possible: Acs; owners: Map<Entry, Endorser> } {
  const [possible, owners] = [new Acs(), new Map<Entry, Endorser>()];
  const items = open.flatMap((endorser) => {
    const reachable = endorser.series.slice(0, choiceOf(endorser, acs) + 1 || undefined);
    return reachable.map(({ conditions, additions }) => ({ conditions, additions, endorser, isDone: false }));
  });
  /** Returns the additions of an item whose conditions can hold. */
  function apply(item: (typeof items)[number]): readonly Entry[] {
    if (!item.conditions.every((condition) => acs.matches(condition) || possible.matches(condition)))
      return [];
    item.isDone = true;
    for (const entry of item.additions) {
      possible.append(entry);
      owners.set(entry, item.endorser);
    }
    return item.additions;
  }

  countSteps(RELEASE_STEPS * items.length);
  for (const item of items) apply(item);
  // One more pass usually finds nothing. If it does find something, a long chain may follow.
  const fresh = items.flatMap((item) => (item.isDone ? [] : apply(item)));
  if (fresh.length > 0) {
    const watchers = new Watchers(
      items,
      ({ conditions }) => conditions,
      ({ isDone }) => isDone,
    );
    // The loop also visits the entries that it adds.
    for (const entry of fresh) {
      for (const item of watchers.wokenBy(entry)) for (const added of apply(item)) fresh.push(added);
    }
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
