import type { Step } from "../../schema/schema.js";
import { isMapping, textOf } from "../../schema/syntax/node.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import { splitAtVariables, standsAlone, typedLike, type Variables } from "../variables.js";

/** A part of a template, ready to be filled in with the values of a row. */
export interface Pattern {
  /** Missing where the part uses no value of the row. */
  readonly fill?: (values: readonly string[]) => unknown;
  /** The part, with the release's own variables already replaced. */
  readonly node: unknown;
  /** About how many bytes it takes without the row's values. */
  readonly size: number;
}

/** How a template uses one value of a row. */
export interface Use {
  count: number;
  /** Whether it is somewhere a field's whole value. It may then not be empty. */
  alone: boolean;
  /** Whether it is somewhere a part of CBOR diagnostic notation. */
  inNotation: boolean;
}

export interface RowVariables {
  readonly source: ParsedFile;
  readonly variables: Variables;
  /** The names of a row's variables. `patternOf` records in `uses` how the template uses each. */
  readonly names: readonly string[];
  readonly uses: readonly Use[];
}

/**
 * Values go into text that is already parsed, and are not searched again. So a cell cannot add structure or a
 * variable.
 */
export function patternOf(node: unknown, path: readonly Step[], scope: RowVariables): Pattern {
  if (!Array.isArray(node) && !isMapping(node)) return patternOfText(node, path, scope);
  const copy = (): Record<Step, unknown> =>
    (Array.isArray(node) ? node.slice() : { ...fixed }) as Record<Step, unknown>;
  const items = node as Record<Step, unknown>;
  const varying: [Step, NonNullable<Pattern["fill"]>][] = [];
  let size = 1;
  for (const step of Array.isArray(node) ? node.keys() : Object.keys(node)) {
    const part = patternOf(items[step], [...path, step], scope);
    items[step] = part.node;
    size += part.size;
    if (part.fill) varying.push([step, part.fill]);
  }
  // An ordinary object is copied many times faster than a mapping from the YAML reader.
  const fixed = { ...node };
  const fill = (values: readonly string[]): unknown => {
    const filled = copy();
    for (const [step, fillPart] of varying) filled[step] = fillPart(values);
    return filled;
  };
  return { node, size, fill: varying.length > 0 ? fill : undefined };
}

function patternOfText(node: unknown, path: readonly Step[], scope: RowVariables): Pattern {
  const { source, variables, names, uses } = scope;
  const text = textOf(node);
  if (!text?.includes("${")) return { node, size: text?.length ?? 1 };
  const { around, found } = splitAtVariables(text, (name) => names.includes(name));
  const [first = "", ...rest] = around.map((piece) => variables.expand(piece, path, source));
  const [typed, size] = [typedLike(node), first.length + rest.join("").length];
  if (found.length === 0) return { node: typed(first), size };

  const indexes = found.map((name) => names.indexOf(name));
  for (const use of indexes.map((index) => uses[index] as Use)) {
    use.count++;
    use.alone ||= standsAlone(text);
    use.inNotation ||= !standsAlone(text) && (path.at(-1) === "cbor" || path.at(-2) === "extensions");
  }
  const fill = (values: readonly string[]): unknown =>
    typed(indexes.reduce((whole, index, at) => `${whole}${values[index]}${rest[at]}`, first));
  return { node, size, fill };
}

/** The names of the variables in a part of a template, each with the path of its first use. */
export function variablesIn(
  node: unknown,
  path: readonly Step[],
  found = new Map<string, readonly Step[]>(),
): Map<string, readonly Step[]> {
  if (Array.isArray(node) || isMapping(node)) {
    for (const [step, item] of Array.isArray(node) ? node.entries() : Object.entries(node))
      variablesIn(item, [...path, step], found);
  }
  for (const name of splitAtVariables(textOf(node) ?? "", () => true).found) {
    if (!found.has(name)) found.set(name, path);
  }
  return found;
}
