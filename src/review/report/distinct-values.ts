import { componentKeys } from "../../formats/profiles/conventions.js";
import type { ReadTag } from "../../formats/tags.js";
import { isRow, type ReferenceValue, referenceValueOf } from "../../manifest/statements/reference-values.js";
import type { Statement } from "../../manifest/statements/statement.js";
import { walkStatements } from "../../manifest/statements/statements.js";
import { groupBy } from "../grouping.js";

/** A value that a manifest states once or more. */
export interface DistinctValue {
  readonly value: ReferenceValue;
  /** If it is stated more than once: the tag of each repetition. */
  readonly repeatedIn?: (string | undefined)[];
  /** If other triples give the same item other values: its position among them, from 1, and their number. */
  readonly alternative?: readonly [place: number, count: number];
}

/** Identifies what a value is about. */
export function itemOf({ kind, environment = "", key = "", name = "" }: Partial<ReferenceValue>): string {
  return `${kind}\n${key}\n${name}\n${environment}`;
}

function itemOfStatement({ kind, subject, key, name }: Statement): string {
  return itemOf({ kind, environment: subject.text, key, name });
}

/**
 * The values of a manifest's tags, with repetitions merged. They are made again from the tags when they are listed.
 * Only the items with several values are kept, so a manifest of 200,000 files needs little memory here.
 */
export class DistinctValues {
  private readonly seen = new Set<string>();
  private readonly repeated = new Set<string>();
  private merged: Map<string, DistinctValue[]> | undefined;

  constructor(private readonly tags: readonly ReadTag[]) {}

  /** Must be given every statement of the tags' content before the other methods are called. */
  note(statement: Statement): void {
    if (!isRow(statement)) return;
    const item = itemOfStatement(statement);
    (this.seen.has(item) ? this.repeated : this.seen).add(item);
  }

  /** How many alternatives an item has, if it has several. */
  alternativesOf(item: string): number | undefined {
    return this.mergedItems().get(item)?.[0]?.alternative?.[1];
  }

  /** In the order of the file, except that the values of one item stand together. */
  list(take: (value: DistinctValue) => void): void {
    const merged = this.mergedItems();
    const unlisted = new Set(merged.keys());
    this.walk((statement) => {
      const item = merged.size > 0 ? itemOfStatement(statement) : "";
      const values = merged.get(item);
      if (!values) take({ value: referenceValueOf(statement) });
      else if (unlisted.delete(item)) for (const value of values) take(value);
    });
  }

  private mergedItems(): Map<string, DistinctValue[]> {
    if (this.merged) return this.merged;
    this.seen.clear();
    const statements: Statement[] = [];
    if (this.repeated.size > 0) {
      this.walk((statement) => this.repeated.has(itemOfStatement(statement)) && statements.push(statement));
    }
    this.merged = new Map(
      Array.from(groupBy(statements, itemOfStatement), ([item, group]) => [item, merge(group)]),
    );
    return this.merged;
  }

  private walk(take: (statement: Statement) => void): void {
    for (const tag of this.tags) walkStatements(tag, (statement) => isRow(statement) && take(statement));
  }
}

function merge(group: readonly Statement[]): DistinctValue[] {
  const values = group.map(referenceValueOf);
  const alike = groupBy(values, ({ environmentFields, version, digests, values }) =>
    JSON.stringify([environmentFields, version, digests, values]),
  );
  // Two values in one triple are both required.
  const areInOwnTriples = new Set(group.map(({ triple }) => triple)).size === group.length;
  const hasAlternatives = alike.size > 1 && areInOwnTriples && mayBeAlternatives(values);
  return Array.from(alike.values(), ([first, ...others], index) => ({
    value: first as ReferenceValue,
    repeatedIn: others.length > 0 ? others.map(({ tagId }) => tagId) : undefined,
    alternative: hasAlternatives ? [index + 1, alike.size] : undefined,
  }));
}

function mayBeAlternatives(group: readonly ReferenceValue[]): boolean {
  const { kind, key, name } = group[0] as ReferenceValue;
  // Components without a name may be different components.
  if (kind !== "reference-values" || (name === undefined && componentKeys.includes(key))) return false;
  // Triples that state different fields of the item add to each other.
  const fieldsOf = ({ version, digests, values }: ReferenceValue): string[] => [
    ...(version === undefined ? [] : ["version"]),
    ...digests.map(({ register }) => `digests ${register}`),
    ...values.map((one) => one.name),
  ];
  let common: Set<string> | undefined;
  for (const value of group) common = new Set(fieldsOf(value).filter((field) => common?.has(field) ?? true));
  return Boolean(common?.size);
}
