import type { CborMap, CborValue } from "../../cbor/value.js";
import { indexOf } from "../coswid/index-values.js";

/**
 * A CoSWID map under construction. Its lists stay apart until `finish`, which writes a list of one item as that item.
 */
export class DraftMap {
  readonly values: CborMap = new Map();
  private readonly lists = new Map<string, Map<unknown, DraftMap | CborValue>>();

  get(name: string): CborValue | undefined {
    return this.values.get(indexOf(name));
  }

  /** Sets a field, unless it has a value already. */
  fill(name: string, value: CborValue | undefined): this {
    if (value !== undefined && !this.values.has(indexOf(name))) this.values.set(indexOf(name), value);
    return this;
  }

  /** The items of a list field. The caller chooses their keys, and uses them to find an item again. */
  list(name: string): Map<unknown, DraftMap | CborValue> {
    const list = this.lists.get(name) ?? new Map();
    this.lists.set(name, list);
    return list;
  }

  /** Finds or adds a map in a list. */
  item(name: string, key: unknown = 0): DraftMap {
    const list = this.list(name);
    if (!list.has(key)) list.set(key, new DraftMap());
    return list.get(key) as DraftMap;
  }

  items(name: string): DraftMap[] {
    return [...this.list(name).values()] as DraftMap[];
  }

  finish(): CborMap {
    const map = new Map(this.values);
    for (const [name, list] of this.lists) {
      const items = [...list.values()].map((item) => (item instanceof DraftMap ? item.finish() : item));
      if (items.length > 0) map.set(indexOf(name), items.length === 1 ? (items[0] as CborValue) : items);
    }
    return map;
  }
}
