import type { Step } from "../../schema.js";
import { nearestEntry } from "../tree.js";

/** Part of a text: the index of its first character, and the index after its last. */
export type TextRange = readonly [from: number, to: number];

const [DEPTH, FROM, START, FIELDS] = [0, 1, 2, 3];
const ROOT = 0;

/**
 * Where each entry of each collection is written, in the order of the text. It takes a few bytes for an entry, so it
 * is kept in place of a syntax tree. Entries are known by their numbers, and the first is the document itself.
 */
export class Outline {
  private numbers = new Int32Array(FIELDS * 256);
  private readonly keys: (string | undefined)[] = [];
  private readonly entriesByStep = new Map<number, Map<Step, number>>();

  /** `from` is where the entry's text begins, which is at the dash of a list's item. */
  add(depth: number, from: number, key?: string): void {
    const entry = this.keys.push(key) - 1;
    if (FIELDS * entry === this.numbers.length) {
      const larger = new Int32Array(2 * this.numbers.length);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[FIELDS * entry + DEPTH] = depth;
    this.numbers[FIELDS * entry + FROM] = from;
    this.numbers[FIELDS * entry + START] = from;
  }

  /** A finding about a list's item points at its value, and one about a mapping's entry at its key. */
  valueStartsAt(index: number): void {
    const entry = this.keys.length - 1;
    if (this.keys[entry] === undefined) this.numbers[FIELDS * entry + START] = index;
  }

  /** Where a value is written, or else the nearest value around it. */
  indexOf(path: readonly Step[]): number {
    const entry = nearestEntry(ROOT, path, (parent, step) => this.byStep(parent).get(step));
    return this.field(entry, START);
  }

  /**
   * The ranges that hold all but the last two entries of each collection. The text without them has the same structure
   * at the point where reading stopped.
   */
  *earlierEntries(parent: number = ROOT): Generator<TextRange> {
    const entries = this.entriesIn(parent);
    const kept = entries.slice(-2);
    if (entries.length > 2)
      yield [this.field(entries[0] as number, FROM), this.field(kept[0] as number, FROM)];
    for (const entry of kept) yield* this.earlierEntries(entry);
  }

  private field(entry: number, field: number): number {
    return this.numbers[FIELDS * entry + field] as number;
  }

  private entriesIn(parent: number): number[] {
    const entries: number[] = [];
    const depth = this.field(parent, DEPTH) + 1;
    for (let entry = parent + 1; entry < this.keys.length && this.field(entry, DEPTH) >= depth; entry++) {
      if (this.field(entry, DEPTH) === depth) entries.push(entry);
    }
    return entries;
  }

  private byStep(parent: number): Map<Step, number> {
    const found =
      this.entriesByStep.get(parent) ??
      new Map(this.entriesIn(parent).map((entry, index) => [this.keys[entry] ?? index, entry]));
    this.entriesByStep.set(parent, found);
    return found;
  }
}
