import { allowance } from "../../../core/allowance.js";
import { limits } from "../../../core/limits.js";
import { watchMemory } from "../../../core/memory.js";
import { isMapping } from "../node.js";
import { Outline } from "./outline.js";
import { emptyMapping, faults, type YamlFault } from "./rules.js";

/** Thrown where the text passes a limit. Without a `fault`, the full reader is left to say which and where. */
export class PastLimit extends Error {
  constructor(readonly fault?: YamlFault) {
    super();
  }
}

/** An anchored value, and what an alias of it counts for against each limit. */
interface AnchoredValue {
  value: unknown;
  aliases: number;
  levels: number;
  values: number;
}

/** What the quick reader keeps while it reads: the outline, the anchors, and the counts that are limited. */
export class Builder {
  readonly outline = new Outline();
  /** The first fault that is not one of syntax. Reading goes on, since an error of syntax would be reported first. */
  fault: YamlFault | undefined;
  private readonly anchors = new Map<string, AnchoredValue>();
  private readonly mostValues: number;
  private depth = 0;
  private deepest = 0;
  private aliases = 0;
  private values = 0;

  constructor(
    size: number,
    private readonly file: string,
  ) {
    this.mostValues = allowance(limits.yamlValues, size);
  }

  openCollection(): void {
    this.reach(++this.depth);
  }

  closeCollection(): void {
    this.depth--;
  }

  /** Starts an entry of the innermost collection. An item of a list has no key. */
  entry(from: number, key?: string): void {
    this.count(1);
    this.outline.add(this.depth, from, key);
  }

  /** Reads a value, and keeps it under an anchor's name. */
  anchored(name: string, read: () => unknown): unknown {
    // An alias inside its own anchor would never end.
    const anchor: AnchoredValue = { value: undefined, aliases: Infinity, levels: 0, values: 0 };
    this.anchors.set(name, anchor);
    const { aliases, values, deepest } = this;
    this.deepest = this.depth;
    anchor.value = read();
    anchor.aliases = this.aliases - aliases;
    anchor.levels = this.deepest - this.depth;
    anchor.values = this.values - values + 1;
    this.reach(deepest);
    return anchor.value;
  }

  alias(name: string, index: number): unknown {
    const anchor = this.anchors.get(name);
    this.aliases += 1 + (anchor?.aliases ?? 0);
    if (this.aliases > limits.aliases) throw new PastLimit(faults.tooManyAliases(index));
    if (!anchor) {
      this.fault ??= faults.noAnchor(index);
      return undefined;
    }
    this.reach(this.depth + anchor.levels);
    this.count(anchor.values);
    return this.copy(anchor.value);
  }

  /** Each alias gets a collection of its own, since variables are later replaced in place. */
  private copy(value: unknown): unknown {
    watchMemory(this.file);
    if (Array.isArray(value)) return value.map((item) => this.copy(item));
    if (!isMapping(value)) return value;
    const mapping = emptyMapping();
    for (const key in value) mapping[key] = this.copy(value[key]);
    return mapping;
  }

  private reach(depth: number): void {
    if (depth > limits.depth) throw new PastLimit();
    if (depth > this.deepest) this.deepest = depth;
  }

  private count(values: number): void {
    watchMemory(this.file);
    this.values += values;
    if (this.values > this.mostValues) throw new PastLimit();
  }
}
