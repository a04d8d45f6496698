import type { Override } from "../formats/profiles/profile.js";
import type { Element } from "./claims.js";
import { canBeMet, withoutOverridden } from "./compare.js";
import { FEW } from "./long-lists.js";
import { addTo } from "./lookup.js";
import {
  type ConditionShape,
  idAlone,
  intervalsOf,
  marksOf,
  type Scale,
  scales,
  shapeOf,
  wantedMarks,
} from "./marks.js";
import { MaskedIndex } from "./masked-index.js";
import { Ordered, type Span, sizeOf, smallest, whole } from "./spans.js";
import { countSteps } from "./steps.js";

/** Each shape costs a pass over all elements, and memory for each. Further shapes use the `MaskedIndex`. */
const MOST_SHAPES = 16;

/** What adding an element to an index, or looking one up, counts as. */
const INDEX_STEPS = 8;

/** A list of elements, with the item that each belongs to at the same index. */
class Bucket<T> {
  readonly items: T[] = [];
  readonly elements: Element[] = [];
  private orders: Partial<Record<string, { ordered: Ordered<T>; seen: number }>> | undefined;
  private masked: { index: MaskedIndex<T>; size: number } | undefined;

  add(item: T, element: Element): void {
    this.items.push(item);
    this.elements.push(element);
  }

  /** The items with a value in a range. For an open range, only each item's highest or lowest value is indexed. */
  between(scale: Scale, low: number, high: number): Span<T>[] {
    const furthest = high === Infinity ? "max" : low === -Infinity ? "min" : undefined;
    return this.by(scale, furthest).between(low, high);
  }

  /** Choices of spans for a condition whose shape has no buckets of its own. */
  narrowedTo(condition: Element): Span<T>[][] {
    const { items, elements } = this;
    // A bucket that grows is sorted again only when it has doubled.
    if (!this.masked || items.length > 2 * this.masked.size) {
      this.masked = { index: new MaskedIndex([...items], [...elements]), size: items.length };
    }
    const unsorted = { items, from: this.masked.size, to: items.length };
    const svn = scales.svn(condition.values);
    return [
      ...this.masked.index.candidates(condition).map((spans) => [...spans, unsorted]),
      ...(svn === undefined ? [] : [this.between("svn", svn, svn)]),
    ];
  }

  by(scale: Scale, only?: "min" | "max"): Ordered<T> {
    const name = `${scale} ${only}`;
    this.orders ??= {};
    const order = this.orders[name] ?? { ordered: new Ordered<T>(), seen: 0 };
    this.orders[name] = order;
    const fresh: [number, T][] = [];
    for (; order.seen < this.items.length; order.seen++) {
      const position = scales[scale]((this.elements[order.seen] as Element).values);
      if (position === undefined) continue;
      const [item, last] = [this.items[order.seen] as T, fresh.at(-1)];
      if (only && last?.[1] === item) last[0] = Math[only](last[0], position);
      else fresh.push([position, item]);
    }
    order.ordered.add(fresh);
    return order.ordered;
  }
}

/** Finds things by the values of their elements. It only narrows down what is compared, and decides no match. */
class ValueIndex<T> {
  private readonly all = new Bucket<T>();
  private readonly overrides = new Set<Override>();
  private readonly marked = new Map<string, T[]>();
  private readonly shapes = new Map<string, { buckets: Map<string, Bucket<T>>; seen: number }>();

  add(item: T, elements: readonly Element[]): void {
    for (const element of elements) {
      countSteps(INDEX_STEPS);
      for (const override of element.overrides ?? []) this.overrides.add(override);
      this.all.add(item, element);
      for (const marks of marksOf(element)) for (const mark of marks) addTo(this.marked, mark, item);
    }
  }

  /** Spans that together hold every item that can satisfy the condition. */
  candidates(given: Element): readonly Span<T>[] {
    countSteps(INDEX_STEPS);
    const condition = withoutOverridden(withoutOverridden(given, this.overrides), given.overrides ?? []);
    if (!canBeMet(condition)) return [];
    const marked = smallest(this.withMarks(wantedMarks(condition)));
    if (sizeOf(marked) <= FEW) return marked;
    const shape = shapeOf(condition);
    const hasBuckets = this.shapes.has(shape.name) || this.shapes.size < MOST_SHAPES;
    const bucket = this.bucketOf(hasBuckets ? shape : idAlone, condition);
    if (!bucket) return [];
    if (bucket.items.length <= FEW) return [whole(bucket.items)];
    const ordered = intervalsOf(condition.values).map((intervals) =>
      intervals.flatMap(([scale, low, high]) => bucket.between(scale, low, high)),
    );
    return smallest([
      marked,
      [whole(bucket.items)],
      ...ordered,
      ...(hasBuckets ? [] : bucket.narrowedTo(condition)),
    ]);
  }

  withId(id: string): readonly T[] {
    return this.marked.get(id) ?? [];
  }

  /** A few similar items: those that share a rare value, then those with the nearest numbers, then others. */
  similar(element: Element): T[] {
    const groups = this.withMarks(marksOf(element)).sort((a, b) => sizeOf(a) - sizeOf(b));
    const rare = groups.filter((spans) => sizeOf(spans) <= FEW);
    return [...rare, this.neighbours(element), ...groups.slice(rare.length)].flatMap((spans) =>
      spans.slice(0, FEW).flatMap(({ items, from, to }) => items.slice(from, Math.min(to, from + FEW))),
    );
  }

  private neighbours(element: Element): Span<T>[] {
    const { values } = element;
    const svn = scales.svn(values) ?? scales.minimum(values);
    const positions = { svn, minimum: svn, low: scales.low(values) };
    return (["svn", "minimum", "low"] as const).flatMap((scale) => {
      const position = positions[scale];
      return position === undefined
        ? []
        : (this.bucketOf(idAlone, element)?.by(scale).around(position) ?? []);
    });
  }

  private withMarks(groups: readonly string[][]): Span<T>[][] {
    return groups.map((marks) => marks.map((mark) => whole(this.marked.get(mark) ?? [])));
  }

  private bucketOf(shape: ConditionShape, element: Element): Bucket<T> | undefined {
    const view = this.shapes.get(shape.name) ?? { buckets: new Map<string, Bucket<T>>(), seen: 0 };
    this.shapes.set(shape.name, view);
    for (; view.seen < this.all.items.length; view.seen++) {
      const other = this.all.elements[view.seen] as Element;
      const key = shape.keyOf(other);
      const bucket = view.buckets.get(key) ?? new Bucket<T>();
      view.buckets.set(key, bucket);
      bucket.add(this.all.items[view.seen] as T, other);
    }
    return view.buckets.get(shape.keyOf(element));
  }
}

const indexes = new WeakMap<readonly unknown[], { index: ValueIndex<unknown>; seen: number }>();

/** The index of a list, which may have grown since the last call. */
export function indexOf<T>(items: readonly T[], elementsOf: (item: T) => readonly Element[]): ValueIndex<T> {
  const state = indexes.get(items) ?? { index: new ValueIndex(), seen: 0 };
  indexes.set(items, state);
  for (; state.seen < items.length; state.seen++) {
    const item = items[state.seen] as T;
    state.index.add(item, elementsOf(item));
  }
  return state.index as ValueIndex<T>;
}

const itself = (element: Element): Element[] => [element];

export function withId(elements: readonly Element[], id: string): readonly Element[] {
  return elements.length <= FEW
    ? elements.filter((element) => element.id === id)
    : indexOf(elements, itself).withId(id);
}

/** The elements that may satisfy a condition. All have its id. */
export function candidatesIn(elements: readonly Element[], condition: Element): readonly Span<Element>[] {
  const all = withId(elements, condition.id);
  return all.length <= FEW ? [whole(all)] : indexOf(elements, itself).candidates(condition);
}

export function similarIn(elements: readonly Element[], condition: Element): readonly Element[] {
  const all = withId(elements, condition.id);
  return all.length <= FEW ? all : indexOf(elements, itself).similar(condition).slice(0, FEW);
}
