import { CST, Lexer } from "yaml";
import { limits } from "../../../core/limits.js";

export interface YamlSurvey {
  /** How many were counted: all of them, unless the survey stopped. */
  readonly tokens: number;
  readonly excess?: { readonly limit: "depth" | "aliases" | "count"; readonly index: number };
}

/** What an alias adds where it stands. */
interface Expansion {
  aliases: number;
  levels: number;
}

interface Collection {
  readonly kind: "list" | "mapping" | "flow";
  readonly column: number;
  readonly aliasesBefore: number;
  readonly anchored: Expansion | undefined;
  deepest: number;
}

/**
 * Checks the limits before the yaml package builds a tree, which can take hundreds of times the size of the text.
 * It may count too little for rare syntax, but never too much. The finished tree is checked exactly.
 */
export function surveyYaml(text: string, mostTokens: number, mostMarks: number): YamlSurvey {
  const nesting = new Nesting();
  let [tokens, index, lineStart, marks] = [0, 0, 0, 0];
  for (const { lexeme: token, type } of typedLexemes(text)) {
    if (++tokens > mostTokens) break;
    if (type === "signal") continue;
    if (type === "newline") nesting.endLine();
    else if (type !== "space" && type !== "comment") nesting.take(type, token, index - lineStart);
    if (nesting.aliases > limits.aliases) return { tokens, excess: { limit: "aliases", index } };
    if (nesting.deepest > limits.depth) return { tokens, excess: { limit: "depth", index } };
    if (type !== null && structural.has(type) && ++marks > mostMarks) {
      return { tokens, excess: { limit: "count", index } };
    }
    index += token.length;
    // A block scalar takes its last line end with it.
    if (type === "scalar" && (token === "" ? index === lineStart : token.endsWith("\n"))) nesting.endLine();
    if (token.endsWith("\n")) lineStart = index;
  }
  return { tokens };
}

type Token = CST.TokenType;

/** The lexer's output, with the type of each piece. A "signal" is meant for the parser, and is not in the text. */
export function* typedLexemes(text: string): Generator<{ lexeme: string; type: Token | "signal" | null }> {
  let inScalar = false;
  for (const lexeme of new Lexer().lex(text)) {
    const type: Token | null = inScalar ? "scalar" : CST.tokenType(lexeme);
    const isSignal: boolean =
      !inScalar && (type === "scalar" || type === "doc-mode" || type === "flow-error-end");
    inScalar = isSignal && type === "scalar";
    yield { lexeme, type: isSignal ? "signal" : type };
  }
}

/** The marks for which the package makes a node or an entry. A collection costs the most, and has two. */
const structural = new Set<Token>([
  "comma",
  "seq-item-ind",
  "explicit-key-ind",
  "map-value-ind",
  "flow-seq-start",
  "flow-seq-end",
  "flow-map-start",
  "flow-map-end",
]);

class Nesting {
  aliases = 0;
  deepest = 0;
  private readonly open: Collection[] = [];
  private readonly anchors = new Map<string, Expansion>();
  /** The last anchor, while it may still belong to a collection. */
  private anchor: Expansion | undefined;
  private anchorOnLine = false;
  private lineIsEmpty = true;
  /** Where the node starts that a colon would make a key. */
  private keyColumn: number | undefined;

  endLine(): void {
    this.lineIsEmpty = true;
    this.anchorOnLine = false;
    this.keyColumn = undefined;
  }

  take(type: Token | null, token: string, column: number): void {
    const inFlow = this.open.at(-1)?.kind === "flow";
    if (this.lineIsEmpty && !inFlow) this.leaveBlocks(column, type === "seq-item-ind");
    this.lineIsEmpty = false;
    this.keyColumn ??= column;
    if (type === "anchor") this.define(token.slice(1));
    else if (type === "alias") this.expand(token.slice(1));
    else if (type === "flow-seq-start" || type === "flow-map-start") this.enter("flow", column);
    else if (type === "seq-item-ind" || type === "explicit-key-ind" || type === "map-value-ind") {
      const kind = type === "seq-item-ind" ? "list" : "mapping";
      const top = this.open.at(-1);
      // An anchor on the line of a key is the key's.
      if (this.anchorOnLine) this.anchor = undefined;
      if (!inFlow && (top?.kind !== kind || top.column < this.keyColumn)) this.enter(kind, this.keyColumn);
      [this.anchor, this.keyColumn] = [undefined, undefined];
    } else if (inFlow && (type === "flow-seq-end" || type === "flow-map-end" || type === "comma")) {
      if (type !== "comma") this.leave();
      this.anchor = undefined;
    }
  }

  private define(name: string): void {
    [this.anchor, this.anchorOnLine] = [{ aliases: 0, levels: 0 }, true];
    this.anchors.set(name, this.anchor);
  }

  private expand(name: string): void {
    const { aliases = 0, levels = 0 } = this.anchors.get(name) ?? {};
    this.aliases += 1 + aliases;
    this.reach(this.open.length + levels);
  }

  private reach(depth: number): void {
    const top = this.open.at(-1);
    if (top) top.deepest = Math.max(top.deepest, depth);
    this.deepest = Math.max(this.deepest, depth);
  }

  private enter(kind: Collection["kind"], column: number): void {
    this.open.push({ kind, column, aliasesBefore: this.aliases, anchored: this.anchor, deepest: 0 });
    // Until it is closed, an alias of it is a cycle.
    if (this.anchor) this.anchor.aliases = Infinity;
    this.anchor = undefined;
    this.reach(this.open.length);
  }

  private leave(): void {
    const { anchored, aliasesBefore, deepest } = this.open.pop() as Collection;
    if (anchored)
      [anchored.aliases, anchored.levels] = [this.aliases - aliasesBefore, deepest - this.open.length];
    this.reach(deepest);
  }

  /** A list may stand in the column of its key, and then ends at the next key. */
  private leaveBlocks(column: number, atDash: boolean): void {
    for (let top = this.open.at(-1); top; top = this.open.at(-1)) {
      if (top.column < column || (top.column === column && (atDash || top.kind !== "list"))) return;
      this.leave();
    }
  }
}
