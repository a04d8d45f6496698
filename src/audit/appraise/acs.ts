import type { Claims, Element, Entry } from "./claims.js";
import { satisfies } from "./compare.js";
import { ActualEnvironments, candidatesIn, FEW, ValueIndex } from "./lookup.js";

/** A condition ECT. */
export interface Condition extends Claims {
  /** Why it matches nothing. */
  readonly defect?: string;
}

/** The Appraisal Claims Set: what the evidence, and then the manifests, state about the attester. */
export class Acs {
  private readonly environments = new ActualEnvironments<Entry>();
  private readonly values = new ValueIndex<Entry>();
  private indexed = 0;

  get entries(): readonly Entry[] {
    return this.environments.all;
  }

  append(entry: Entry): void {
    this.environments.add(entry);
  }

  /** The entries that a condition matches. */
  *matching(condition: Condition): Generator<Entry> {
    if (condition.defect) return;
    for (const entry of this.candidates(condition)) {
      if (condition.elements.every((element) => isMet(element, entry))) yield entry;
    }
  }

  matches(condition: Condition): boolean {
    return !this.matching(condition).next().done;
  }

  private candidates({ attributes, elements }: Condition): Iterable<Entry> {
    const entries = this.environments.containing(attributes);
    if (entries.length <= FEW) return entries;
    for (const entry of this.entries.slice(this.indexed)) this.values.add(entry, entry.elements);
    this.indexed = this.entries.length;
    const [rarest] = elements
      .map((element) => this.values.candidates(element))
      .sort((a, b) => a.size - b.size);
    if (!rarest || rarest.size >= entries.length) return entries;
    const wanted = Object.entries(attributes);
    return [...new Set(rarest.lists.flat())].filter((entry) =>
      wanted.every(([name, value]) => entry.attributes[name] === value),
    );
  }
}

export function isMet(condition: Element, entry: Entry): boolean {
  return candidatesIn(entry.elements, condition).some((list) =>
    list.some((actual) => satisfies(condition, actual, entry)),
  );
}

/** Adds the entry's elements that satisfy the condition. */
export function collectMet(condition: Element, entry: Entry, met: Set<Element>): void {
  for (const list of candidatesIn(entry.elements, condition)) {
    for (const actual of list) if (!met.has(actual) && satisfies(condition, actual, entry)) met.add(actual);
  }
}
