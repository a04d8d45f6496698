import type { Attributes, EnvironmentClaims } from "./claims.js";

// Indexes that keep the work linear. They only narrow down what is compared, and decide no match.

export function addTo<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list.at(-1) !== item) list.push(item);
}

/** A key made of the named attributes, or undefined if one of them is missing. */
function project(attributes: Attributes, names: readonly string[]): string | undefined {
  const values = names.map((name) => attributes[name]);
  return values.includes(undefined) ? undefined : JSON.stringify(values);
}

interface Projection<T> {
  readonly names: readonly string[];
  readonly items: Map<string | undefined, T[]>;
}

/** Environment Comparison: finds the actual environments that have every attribute of a condition. */
export class ActualEnvironments<T extends Pick<EnvironmentClaims, "attributes">> {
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
export class ConditionEnvironments<T extends Pick<EnvironmentClaims, "attributes">> {
  private readonly projections = new Map<string, Projection<T>>();

  constructor(conditions: Iterable<T>) {
    for (const condition of conditions) {
      const names = Object.keys(condition.attributes);
      const projection = this.projections.get(names.join()) ?? { names, items: new Map() };
      this.projections.set(names.join(), projection);
      addTo(projection.items, project(condition.attributes, names), condition);
    }
  }

  /** The conditions come in groups, one for each environment. A group is the same array in every call. */
  applyingTo(actual: Attributes): (readonly T[])[] {
    return [...this.projections.values()]
      .map(({ names, items }) => items.get(project(actual, names)))
      .filter((group) => group !== undefined);
  }
}
