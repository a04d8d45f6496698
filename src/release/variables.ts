import { allowance, liftAllowance } from "../core/allowance.js";
import { failure } from "../core/findings.js";
import { limits } from "../core/limits.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { positionsIn } from "../core/text.js";
import type { Step } from "../schema/schema.js";
import { isMapping, PlainScalar, textOf } from "../schema/syntax/node.js";
import { type ParsedFile, placeIn } from "../schema/syntax/source.js";

const reference = /\$(\$?)\{([^${}]*)\}/g;

/** The values of `${NAME}`. They never come from the environment, which would differ between machines. */
export class Variables {
  readonly used = new Set<string>();
  /** For the limit on expansion: the files that were seen, their total size, and the characters that were inserted. */
  private readonly files = new Set<string>();
  private size = 0;
  private substituted = 0;

  constructor(
    private readonly values: ReadonlyMap<string, string>,
    private readonly report: Report,
  ) {}

  has(name: string): boolean {
    return this.values.has(name);
  }

  /**
   * Replaces the variables in place, and skips the nodes in `later`. It works on parsed values and not on the text, so
   * a variable's value cannot change the structure around it.
   */
  substitute(source: ParsedFile, later: ReadonlySet<unknown> = new Set()): ParsedFile {
    const { errors } = this.report;
    if (!this.files.has(source.file)) this.size += source.text.length;
    this.files.add(source.file);
    const root = this.inNode(source.root, [...source.path], source, later);
    this.report.stopOnErrors(errors);
    return { ...source, root };
  }

  private inNode(node: unknown, path: Step[], source: ParsedFile, later: ReadonlySet<unknown>): unknown {
    if (!Array.isArray(node) && !isMapping(node)) return this.inText(node, path, source);
    if (later.has(node)) return node;
    const items = node as Record<Step, unknown>;
    for (const step of Array.isArray(node) ? node.keys() : Object.keys(node)) {
      path.push(step);
      items[step] = this.inNode(items[step], path, source, later);
      path.pop();
    }
    return node;
  }

  private inText(node: unknown, path: readonly Step[], source: ParsedFile): unknown {
    const text = textOf(node);
    return text?.includes("${") ? typedLike(node)(this.expand(text, path, source)) : node;
  }

  /** Replaces the variables in text that stands at `path`. */
  expand(text: string, path: readonly Step[], source: ParsedFile): string {
    return text.replace(reference, (whole, escaped: string, name: string) => {
      if (escaped) return whole.slice(1);
      this.used.add(name);
      const value = this.values.get(name);
      if (value !== undefined) return this.counted(value, path, source);
      const place = placeIn(source, path);
      const fix = /^[A-Za-z_]\w*$/.test(name)
        ? `has no value; pass --set ${name}=VALUE`
        : "is no variable; name one with letters, digits and _";
      this.report.error("variable", `${quote(whole)} ${fix}, or write $${whole} for the text itself`, place);
      return whole;
    });
  }

  private counted(value: string, path: readonly Step[], source: ParsedFile): string {
    const most = allowance(limits.substituted, this.size, this.report.maxSize);
    this.substituted += value.length;
    if (this.substituted <= most) return value;
    const message = `the variables expand to more than ${most} characters, the limit for a release of this size; ${liftAllowance}`;
    throw failure("limit-count", message, placeIn(source, path));
  }
}

export function standsAlone(text: string): boolean {
  return /^\$\{\w+\}$/.test(text);
}

/** A variable that stands alone takes the type that its place needs, such as a number for an SVN. */
export function typedLike(node: unknown): (replaced: string) => string | PlainScalar {
  const isPlain = node instanceof PlainScalar || standsAlone(String(node));
  return (replaced) => (isPlain ? new PlainScalar(replaced) : replaced);
}

/** Splits text at the chosen variables. Gives their names, and the pieces before, between and after them. */
export function splitAtVariables(
  text: string,
  isChosen: (name: string) => boolean,
): { found: string[]; around: string[] } {
  const [found, around]: [string[], string[]] = [[], []];
  let start = 0;
  for (const { 0: whole, 1: escaped, 2: name = "", index } of text.matchAll(reference)) {
    if (escaped || !isChosen(name)) continue;
    found.push(name);
    around.push(text.slice(start, index));
    start = index + whole.length;
  }
  return { found, around: [...around, text.slice(start)] };
}

/** Escapes what looks like a variable, so that `substitute` gives the original text back. */
export function withoutVariables(text: string): string {
  return text.replace(reference, "$$$&");
}

/** Warns if a template for `build` is given to `create`, which does not replace variables. */
export function warnOfVariables({ file, text }: ParsedFile, report: Report): void {
  // Looking for one character is far quicker than the pattern, and a large template seldom has it.
  const found = text.includes("$") && /\$\{\w+\}/.exec(text);
  if (found) {
    report.warning("variable", `${found[0]} stays as it is; only build replaces variables`, {
      file,
      ...positionsIn(text)(found.index),
    });
  }
}
