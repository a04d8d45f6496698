import { failure } from "../../core/findings.js";
import { watchMemory } from "../../core/memory.js";
import { progress } from "../../core/progress.js";
import { isEscaped } from "../../schema/item.js";
import type { Step } from "../../schema/schema.js";
import { placeIn } from "../../schema/syntax/source.js";
import { type Pattern, patternOf, type RowVariables } from "./pattern.js";
import type { Rows } from "./rows.js";

/** One list of a template's `triples`. A triple that uses no value of the rows is written once. */
export interface TripleList {
  readonly kind: string;
  readonly patterns: readonly Pattern[];
  /** The indexes of the patterns that are repeated. */
  readonly repeated: readonly number[];
  /** The list as it goes into the tag if no pattern is repeated. */
  readonly fixed: unknown;
}

export function tripleListOf(kind: string, node: unknown, scope: RowVariables): TripleList {
  const path: Step[] = [...scope.source.path, "triples", kind];
  const patterns = Array.isArray(node)
    ? node.map((triple, index) => patternOf(triple, [...path, index], scope))
    : [patternOf(node, path, scope)];
  const repeated = [...patterns.keys()].filter((index) => patterns[index]?.fill);
  if (repeated.length > 0 && (kind === "extensions" || isEscaped(node))) {
    const message =
      "this is no list of triples, so it cannot be repeated; take the row's variables out of it";
    throw failure("variable", message, placeIn(scope.source, path));
  }
  const nodes = patterns.map((pattern) => pattern.node);
  return { kind, patterns, repeated, fixed: Array.isArray(node) ? nodes : nodes[0] };
}

/** About how many bytes each row adds, without its values. */
export function sizeOfRow({ patterns, repeated }: TripleList): number {
  return repeated.reduce((sum, index) => sum + (patterns[index] as Pattern).size, 0);
}

/** All the triples for the first row, and then the repeated ones for each further row. */
export function repeatTriples({ patterns, repeated, fixed }: TripleList, rows: Rows, file: string): unknown {
  if (repeated.length === 0) return fixed;
  progress.step("Repeating", `${file} for ${rows.count} rows`);
  const triples = patterns.map(({ fill, node }) => (fill ? fill(rows.values(0)) : node));
  for (let row = 1; row < rows.count; row++) {
    const values = rows.values(row);
    for (const index of repeated) {
      watchMemory(file, "split the rows");
      triples.push(patterns[index]?.fill?.(values));
    }
  }
  return triples;
}

/**
 * For a position in the result of `repeatTriples`: the index of the template's triple, and the row if it is repeated.
 */
export function originOf(
  { patterns, repeated }: TripleList,
  position: number,
): { index: number; row?: number } {
  const further = position - patterns.length;
  if (further < 0 || repeated.length === 0)
    return { index: position, row: repeated.includes(position) ? 0 : undefined };
  return {
    index: repeated[further % repeated.length] as number,
    row: 1 + Math.floor(further / repeated.length),
  };
}
