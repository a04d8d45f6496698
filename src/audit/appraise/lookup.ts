import { ofType } from "../../formats/profiles/arm.js";
import type { Attributes, Claims, Element } from "./claims.js";
import { holdsUnknown, spell, spellDigest } from "./spelling.js";

// Indexes that keep the work linear. They only narrow down what is compared, and decide no match.

/** Up to this many, looking at each is cheaper than an index. */
export const FEW = 16;

export function addTo<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list.at(-1) !== item) list.push(item);
}

/** Nothing, where one of the named attributes is missing. */
function project(attributes: Attributes, names: readonly string[]): string | undefined {
  const values = names.map((name) => attributes[name]);
  return values.includes(undefined) ? undefined : JSON.stringify(values);
}

interface Projection<T> {
  readonly names: readonly string[];
  readonly items: Map<string | undefined, T[]>;
}

/** Environment Comparison: finds the actual environments that have every attribute of a condition. */
export class ActualEnvironments<T extends Pick<Claims, "attributes">> {
  readonly all: T[] = [];
  private readonly projections = new Map<string, Projection<T>>();

  add(item: T): void {
    this.all.push(item);
    for (const { names, items } of this.projections.values())
      addTo(items, project(item.attributes, names), item);
  }

  containing(condition: Attributes): readonly T[] {
    const names = Object.keys(condition);
    let projection = this.projections.get(names.join());
    if (!projection) {
      projection = { names, items: new Map() };
      for (const item of this.all) addTo(projection.items, project(item.attributes, names), item);
      this.projections.set(names.join(), projection);
    }
    return projection.items.get(project(condition, names)) ?? [];
  }
}

/** The other way round: finds the conditions that apply to an actual environment. */
export class ConditionEnvironments<T extends Pick<Claims, "attributes">> {
  private readonly projections = new Map<string, Projection<T>>();

  constructor(conditions: Iterable<T>) {
    for (const condition of conditions) {
      const names = Object.keys(condition.attributes);
      const projection = this.projections.get(names.join()) ?? { names, items: new Map() };
      this.projections.set(names.join(), projection);
      addTo(projection.items, project(condition.attributes, names), condition);
    }
  }

  /** In groups that have one environment. Each is the same array at every call. */
  applyingTo(actual: Attributes): (readonly T[])[] {
    return [...this.projections.values()]
      .map(({ names, items }) => items.get(project(actual, names)))
      .filter((group) => group !== undefined);
  }
}

const comparedWhole = ["name", "version", "serial-number", "uuid", "ueid", "mac-addr"] as const;

/** Groups of marks. An element that satisfies this one has at least one mark of each group. */
function marksOf({ id, values }: Element): string[][] {
  const groups = [[id]];
  const add = (field: string, marks: string[]): number =>
    groups.push(marks.map((mark) => `${id}\n${field}\n${mark}`));
  const known = <T>(value: T): T | undefined => (holdsUnknown(value) ? undefined : value);
  const [digests, raw] = [known(values.digests), ofType(values["raw-value"], "bytes")];
  if (digests) add("digests", digests.map(spellDigest));
  for (const register of known(values["integrity-registers"]) ?? []) {
    add(`register ${spell(register.id)}`, register.digests.map(spellDigest));
  }
  if (values.cryptokeys?.[0]) add("cryptokeys", [spell(values.cryptokeys[0])]);
  for (const field of comparedWhole) if (values[field] !== undefined) add(field, [spell(values[field])]);
  if (raw) add("raw-value", [spell(raw)]);
  return groups;
}

/** Finds things by the values of their elements. */
export class ValueIndex<T> {
  private readonly items = new Map<string, T[]>();

  add(item: T, elements: readonly Element[]): void {
    for (const element of elements) for (const mark of marksOf(element).flat()) addTo(this.items, mark, item);
  }

  private listsFor(element: Element): { lists: T[][]; size: number }[] {
    return marksOf(element)
      .map((marks) => marks.map((mark) => this.items.get(mark) ?? []))
      .map((lists) => ({ lists, size: lists.reduce((sum, { length }) => sum + length, 0) }))
      .sort((a, b) => a.size - b.size);
  }

  /** Lists that hold, between them, everything that can satisfy the condition. */
  candidates(condition: Element): { lists: T[][]; size: number } {
    const { "raw-value-mask": mask, "raw-value": _, ...unmasked } = condition.values;
    const [smallest] = this.listsFor(mask ? { ...condition, values: unmasked } : condition);
    return smallest ?? { lists: [], size: 0 };
  }

  withId(id: string): readonly T[] {
    return this.items.get(id) ?? [];
  }

  /** A few that share something with the element, the rarest thing first. */
  similar(element: Element): T[] {
    return this.listsFor(element).flatMap(({ lists }) =>
      lists.slice(0, FEW).flatMap((list) => list.slice(0, FEW)),
    );
  }
}

const indexes = new WeakMap<readonly Element[], ValueIndex<Element>>();

function indexOf(elements: readonly Element[]): ValueIndex<Element> {
  let index = indexes.get(elements);
  if (!index) {
    index = new ValueIndex();
    for (const element of elements) index.add(element, [element]);
    indexes.set(elements, index);
  }
  return index;
}

export function withId(elements: readonly Element[], id: string): readonly Element[] {
  return elements.length <= FEW
    ? elements.filter((element) => element.id === id)
    : indexOf(elements).withId(id);
}

/** Lists of the elements that may satisfy a condition. All have its id. */
export function candidatesIn(elements: readonly Element[], condition: Element): (readonly Element[])[] {
  const all = withId(elements, condition.id);
  return all.length <= FEW ? [all] : indexOf(elements).candidates(condition).lists;
}

export function similarIn(elements: readonly Element[], condition: Element): readonly Element[] {
  const all = withId(elements, condition.id);
  return all.length <= FEW ? all : indexOf(elements).similar(condition).slice(0, FEW);
}
