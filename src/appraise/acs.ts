import type { Element, Entry, EnvironmentClaims } from "./claims.js";
import { satisfies } from "./compare.js";
import { FEW } from "./long-lists.js";
import { ActualEnvironments } from "./lookup.js";
import { type Span, Sweep, sizeOf, smallest, whole } from "./spans.js";
import { countSteps } from "./steps.js";
import { candidatesIn, indexOf } from "./value-index.js";

/** What a triple asks of the ACS. The draft calls it a condition ECT. */
export interface Condition extends EnvironmentClaims {
  /** If set, the condition matches nothing, for this reason. */
  readonly defect?: string;
}

/** The Appraisal Claims Set: what the evidence, and then the manifests, state about the attester. */
export class Acs {
  private readonly environments = new ActualEnvironments<Entry>();

  get entries(): readonly Entry[] {
    return this.environments.all;
  }

  append(entry: Entry): void {
    this.environments.add(entry);
  }

  /** The entries that match a condition. Those that `sweep` regards as done are skipped. */
  *matching(condition: Condition, sweep = new Sweep<Entry>(() => false)): Generator<Entry> {
    countSteps(2);
    if (condition.defect) return;
    const tried = new Set<Entry>();
    for (const entry of sweep.through(this.candidates(condition))) {
      countSteps(1);
      if (tried.has(entry)) continue;
      tried.add(entry);
      if (condition.elements.every((element) => isMet(element, entry))) yield entry;
    }
  }

  matches(condition: Condition): boolean {
    return !this.matching(condition).next().done;
  }

  private candidates({ attributes, elements }: Condition): readonly Span<Entry>[] {
    const entries = this.environments.containing(attributes);
    if (entries.length <= FEW || elements.length === 0) return [whole(entries)];
    const index = indexOf(entries, (entry) => entry.elements);
    let best: readonly Span<Entry>[] = [whole(entries)];
    for (const element of elements) {
      best = smallest([best, index.candidates(element)]);
      if (sizeOf(best) <= 1) break;
    }
    return best;
  }
}

export function isMet(condition: Element, entry: Entry): boolean {
  countSteps(1 / 4);
  const { elements } = entry;
  if (elements.length <= FEW)
    return elements.some((one) => one.id === condition.id && satisfies(condition, one, entry));
  for (const { items, from, to } of candidatesIn(elements, condition)) {
    for (let at = from; at < to; at++) if (satisfies(condition, items[at] as Element, entry)) return true;
  }
  return false;
}

/** Collects the elements of one entry that satisfy at least one of the conditions passed to `collect`. */
export class MetElements {
  readonly elements = new Set<Element>();
  private readonly sweep = new Sweep<Element>((element) => this.elements.has(element));

  constructor(private readonly entry: Entry) {}

  collect(condition: Element): void {
    if (this.elements.size === this.entry.elements.length) return;
    countSteps(1);
    for (const actual of this.sweep.through(candidatesIn(this.entry.elements, condition))) {
      if (satisfies(condition, actual, this.entry)) this.elements.add(actual);
    }
  }
}
