import type { Condition } from "./acs.js";
import type { Attributes, Element, Entry } from "./claims.js";
import { withoutOverridden } from "./compare.js";
import { FEW } from "./long-lists.js";
import { addTo, ConditionEnvironments } from "./lookup.js";
import { marksOf, scales, wantedMarks } from "./marks.js";
import { Ordered, type Span, Sweep, whole } from "./spans.js";
import { countSteps } from "./steps.js";

/** A condition, and who waits for it to hold. */
export interface Watcher<T> {
  readonly attributes: Attributes;
  readonly condition: Condition;
  readonly owner: T;
}

/** The watchers of one environment. */
export type WatcherGroup<T> = readonly Watcher<T>[];

/** Finds the conditions that a new entry of the ACS may satisfy. It only narrows the search, and decides no match. */
export class Watchers<T> {
  private readonly environments: ConditionEnvironments<Watcher<T>>;
  private readonly indexes = new Map<WatcherGroup<T>, (element: Element) => Span<Watcher<T>>[]>();
  private readonly sweep: Sweep<Watcher<T>>;

  /** An owner for which `isDone` is true is never returned again. */
  constructor(
    owners: readonly T[],
    conditionsOf: (owner: T) => readonly Condition[],
    isDone: (owner: T) => boolean,
  ) {
    this.environments = new ConditionEnvironments(
      owners.flatMap((owner) =>
        conditionsOf(owner).map((condition) => ({ attributes: condition.attributes, condition, owner })),
      ),
    );
    this.sweep = new Sweep(({ owner }) => isDone(owner));
  }

  groupsFor({ attributes }: Pick<Entry, "attributes">): WatcherGroup<T>[] {
    return this.environments.applyingTo(attributes);
  }

  /** An owner may come more than once. */
  *wokenBy(entry: Entry): Generator<T> {
    for (const group of this.groupsFor(entry)) {
      for (const { owner } of this.sweep.through(this.candidates(group, entry))) {
        countSteps(1);
        yield owner;
      }
    }
  }

  private candidates(group: WatcherGroup<T>, { elements }: Entry): Span<Watcher<T>>[] {
    if (group.length <= FEW || elements.length === 0) return [whole(group)];
    const index = this.indexes.get(group) ?? indexOfWatchers(group);
    this.indexes.set(group, index);
    return elements.flatMap(index);
  }
}

/** Every element has this mark. No id is spelled so. */
const ANY = "\n";

/** Adds an exact SVN and an exact integer to an element's marks. */
function withNumbers(groups: string[][], { id, values }: Element): string[][] {
  const [svn, low] = [scales.svn(values), scales.low(values)];
  if (svn !== undefined) groups.push([`${id}\nsvn\n${svn}`]);
  if (low !== undefined && low === scales.high(values)) groups.push([`${id}\ninteger\n${low}`]);
  return groups;
}

/** Files each watcher under the marks that the fewest others want, or else under its minimum SVN. */
function indexOfWatchers<T>(group: WatcherGroup<T>): (element: Element) => Span<Watcher<T>>[] {
  const wishes = group.map((watcher) => {
    const elements = watcher.condition.elements.map((one) => withoutOverridden(one, one.overrides ?? []));
    return { watcher, elements, choices: elements.flatMap((one) => withNumbers(wantedMarks(one), one)) };
  });
  const counts = new Map<string, number>();
  for (const mark of wishes.flatMap(({ choices }) => choices.flat()))
    counts.set(mark, (counts.get(mark) ?? 0) + 1);
  const demandFor = (marks: readonly string[]): number =>
    marks.reduce((sum, mark) => sum + (counts.get(mark) ?? Infinity), 0);

  const byMark = new Map<string, Watcher<T>[]>();
  const byMinimum = new Map<string, Ordered<Watcher<T>>>();
  for (const { watcher, elements, choices } of wishes) {
    const rarest = choices.reduce(
      (best, marks) => (demandFor(marks) < demandFor(best) ? marks : best),
      [ANY],
    );
    const bounded = elements.find(({ values }) => scales.minimum(values) !== undefined);
    if (bounded && demandFor(rarest) > FEW) {
      const ordered = byMinimum.get(bounded.id) ?? new Ordered();
      byMinimum.set(bounded.id, ordered);
      ordered.add([[scales.minimum(bounded.values) as number, watcher]]);
    } else for (const mark of rarest) addTo(byMark, mark, watcher);
  }

  return (element) => {
    const marks = [ANY, ...withNumbers(marksOf(element), element).flat()];
    const svn = scales.svn(element.values) ?? scales.minimum(element.values);
    const reached = svn === undefined ? undefined : byMinimum.get(element.id)?.between(-Infinity, svn);
    return marks.map((mark) => whole(byMark.get(mark) ?? [])).concat(reached ?? []);
  };
}
