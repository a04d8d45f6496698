import { ofType } from "../formats/common/of-type.js";
import type { Element, MeasurementValues } from "./claims.js";
import { FEW } from "./long-lists.js";
import { known } from "./marks.js";
import { firstWhere, type Span, whole } from "./spans.js";
import { countSteps } from "./steps.js";

// Finds raw values and flags under any mask. The values are sorted as strings of bits, which makes each prefix a
// range of the list. A search follows one half of a range at a bit that the mask has, and both halves at any other.

/** The bits that a condition asks for. */
interface Pattern {
  readonly value: Uint8Array;
  readonly mask: Uint8Array;
}

/** How one field is written as bits. */
interface BitField {
  bitsOf(values: MeasurementValues): Uint8Array;
  patternOf(values: MeasurementValues): Pattern | undefined;
}

const rawValue: BitField = {
  bitsOf: (values) => ofType(known(values["raw-value"]), "bytes") ?? new Uint8Array(),
  patternOf({ "raw-value": raw, "raw-value-mask": mask }) {
    const value = ofType(raw, "bytes");
    return ofType(raw, "masked") ?? (value && mask && { value, mask });
  },
};

/** A byte for each flag that any of the elements has: 0 if it is left out, 1 for false and 2 for true. */
function flagsOf(elements: readonly Element[]): BitField {
  const names = [...new Set(elements.flatMap(({ values }) => Object.keys(values.flags ?? {})))];
  const bitsOf = ({ flags }: MeasurementValues): Uint8Array =>
    Uint8Array.from(
      names,
      (name) => [false, true].indexOf(flags?.[name as keyof typeof flags] as boolean) + 1,
    );
  return {
    bitsOf,
    patternOf(values) {
      const value = bitsOf(values);
      return values.flags && { value, mask: value.map((state) => (state ? 0xff : 0)) };
    },
  };
}

/** An index of a fixed list of items. `elements` has the element of each. */
export class MaskedIndex<T> {
  private readonly sorted = new Map<BitField, { bits: Uint8Array[]; items: T[] }>();
  private readonly fields: readonly BitField[];

  constructor(
    private readonly items: readonly T[],
    private readonly elements: readonly Element[],
  ) {
    this.fields = [rawValue, flagsOf(elements)];
  }

  /** For each field that the condition masks: spans that hold every item which agrees with it in that field. */
  candidates({ values }: Element): Span<T>[][] {
    return this.fields.flatMap((field) => {
      const pattern = field.patternOf(values);
      if (!pattern) return [];
      const { bits, items } = this.sortedBy(field);
      return [search(bits, whole(items), pattern)];
    });
  }

  private sortedBy(field: BitField): { bits: Uint8Array[]; items: T[] } {
    const known = this.sorted.get(field);
    if (known) return known;
    const pairs = this.elements
      .map(({ values }, at) => ({ bits: field.bitsOf(values), item: this.items[at] as T }))
      .sort(({ bits: a }, { bits: b }) => {
        const at = firstDifference(a, b, 0, Math.max(a.length, b.length));
        return (a[at] ?? 0) - (b[at] ?? 0);
      });
    const sorted = { bits: pairs.map(({ bits }) => bits), items: pairs.map(({ item }) => item) };
    this.sorted.set(field, sorted);
    return sorted;
  }
}

/** A value that is too short counts as padded with zeros. */
function firstDifference(a: Uint8Array, b: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && (a[at] ?? 0) === (b[at] ?? 0)) at++;
  return at;
}

function search<T>(bits: readonly Uint8Array[], all: Span<T>, { value, mask }: Pattern): Span<T>[] {
  const end = mask.findLastIndex(Boolean) + 1;
  const spans: Span<T>[] = [];
  const clashes = (bytes: Uint8Array, at: number, among: number): boolean =>
    (((bytes[at] ?? 0) ^ (value[at] ?? 0)) & among & (mask[at] as number)) !== 0;

  /** The values from `from` to `to` agree with the pattern before the byte `start`. */
  function visit(from: number, to: number, start: number): void {
    const [first, last] = [bits[from] as Uint8Array, bits[to - 1] as Uint8Array];
    const at = firstDifference(first, last, start, end);
    countSteps((1 + at - start) / 8);
    for (let common = start; common < at; common++) if (clashes(first, common, 0xff)) return;
    // Where many values match, trying them in turn soon finds one, so the rest is not searched.
    if (at === end || spans.length > FEW) {
      spans.push({ items: all.items, from, to });
      return;
    }
    const bit = 1 << (31 - Math.clz32((first[at] ?? 0) ^ (last[at] ?? 0)));
    const middle = firstWhere(from, to, (index) => ((bits[index]?.[at] ?? 0) & bit) !== 0);
    const downToBit = -bit;
    if (!clashes(last, at, downToBit)) pending.push([middle, to, at]);
    if (!clashes(first, at, downToBit)) pending.push([from, middle, at]);
  }

  const pending: [from: number, to: number, start: number][] = [[all.from, all.to, 0]];
  for (let range = pending.pop(); range; range = pending.pop()) visit(...range);
  return spans;
}
