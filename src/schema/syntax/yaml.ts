import {
  Composer,
  CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  type Pair,
  Parser,
  visit,
  type YAMLMap,
} from "yaml";
import { allowance } from "../../core/allowance.js";
import type { FindingCode } from "../../core/codes.js";
import { type CorimkitError, failure } from "../../core/findings.js";
import { limits, tooDeep } from "../../core/limits.js";
import { hasRoomFor, outOfMemory, usableMemory, watchMemory } from "../../core/memory.js";
import { quote } from "../../core/printable.js";
import { positionsIn } from "../../core/text.js";
import type { Step } from "../schema.js";
import { isMapping, PlainScalar } from "./node.js";
import type { Tree } from "./tree.js";
import { surveyYaml } from "./yaml-survey.js";

const tooManyAliases = `more than the limit of ${limits.aliases} aliases; write values out`;
const useJson = "write it as JSON, which takes far less";

type Refuse = (code: FindingCode, message: string, index: number | undefined) => CorimkitError;

export function parseYaml(text: string, file: string): Tree {
  const position = positionsIn(text);
  const refuse: Refuse = (code, message, index = 0) => failure(code, message, { file, ...position(index) });
  if (text.length > limits.small) checkAhead(text, file, refuse);
  const tokens = tokensOf(text, file, refuse);
  let size = 0;
  for (const token of tokens)
    size += composedSize(token.type === "document" ? token.value : undefined, 0, refuse);
  // The composer cannot be watched while it runs.
  if (text.length > limits.small && !hasRoomFor(size)) throw outOfMemory({ file }, useJson);
  const [document, second] = composer().compose(tokens, true);
  if (second) {
    throw refuse("syntax", "a second YAML document starts here; give it a file of its own", second.range[0]);
  }
  const { errors, warnings, contents } = document as Document.Parsed;
  const [problem] = [...errors, ...warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  if (problem) {
    const blank = text.search(/(?:^ *|[:-])\u00a0/m);
    if (blank >= 0) {
      throw refuse(
        "syntax",
        "not valid YAML: a no-break space stands here; type a plain space",
        text.indexOf("\u00a0", blank),
      );
    }
    // What follows a colon in the library's messages is quoted from the file, which might hold a secret.
    throw refuse(
      "syntax",
      `not valid YAML: ${problem.message.replace(/: .*/s, "")}; correct it here`,
      problem.pos[0],
    );
  }
  return {
    root: converter(
      document as Document,
      file,
      allowance(limits.yamlValues, text.length),
      refuse,
    )(contents, 0),
    locate: (path) => position(indexOf(contents, path)),
  };
}

/** The bytes of heap that the library takes: for a token of a template, then for a node, and for a piece of text. */
const [TOKEN_SIZE, NODE_SIZE, PIECE_SIZE] = [140, 220, 32];
/** About a second's worth. Text that cannot be read anyway is searched this far for a better reason. */
const SURVEYED = 2_500_000;

function checkAhead(text: string, file: string, refuse: Refuse): void {
  const fitting = usableMemory() / TOKEN_SIZE;
  const marks = allowance(limits.yamlMarks, text.length);
  const { tokens, excess } = surveyYaml(text, Math.max(fitting, SURVEYED), marks);
  const count = `more than ${marks} commas, dashes, colons and brackets, the limit for YAML of this size; ${useJson}`;
  const messages = { depth: tooDeep, aliases: tooManyAliases, count };
  if (excess) throw refuse(`limit-${excess.limit}`, messages[excess.limit], excess.index);
  if (tokens > fitting) throw outOfMemory({ file }, useJson);
}

/** The parser recurses as it closes collections, so it is stopped before it has opened too many. */
function tokensOf(text: string, file: string, refuse: Refuse): CST.Token[] {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    watchMemory(file, useJson);
    for (const token of parser.next(lexeme)) tokens.push(token);
    // The composer would make an Error for each stray bracket, and only the first is shown.
    if (tokens.at(-1)?.type === "error") break;
    // The document is first, and a scalar may be last.
    if (parser.stack.length > limits.depth + 2) {
      throw refuse("limit-depth", tooDeep, parser.stack[limits.depth + 1]?.offset);
    }
  }
  return tokens.concat([...parser.end()]);
}

type OnError = (source: unknown, code: string, message: string, warning?: boolean) => void;

function composer(): Composer {
  // The library's own check for duplicates takes quadratic time.
  const made = new Composer({ schema: "failsafe", uniqueKeys: false });
  // It keeps an Error for every stray comma, and has no option to stop that. Only the first is shown.
  const inside = made as unknown as { onError: OnError };
  const [keep, seen] = [inside.onError, new Set<string>()];
  inside.onError = (source, code, message, warning) => {
    if (!seen.has(`${code} ${warning}`)) keep(source, code, message, warning);
    seen.add(`${code} ${warning}`);
  };
  return made;
}

/** The bytes of heap that the composer will take. It recurses, so depth is checked here, before it runs. */
function composedSize(token: CST.Token | null | undefined, depth: number, refuse: Refuse): number {
  if (CST.isScalar(token)) return NODE_SIZE + piecesOf(token) * PIECE_SIZE;
  if (!CST.isCollection(token)) return 0;
  if (depth >= limits.depth) throw refuse("limit-depth", tooDeep, token.offset);
  let size = NODE_SIZE;
  for (const { key, value } of token.items) {
    size += NODE_SIZE + composedSize(key, depth + 1, refuse) + composedSize(value, depth + 1, refuse);
  }
  return size;
}

/** Text in double quotes is joined a character at a time, and other text from a few pieces for each line or quote. */
function piecesOf({ type, source }: CST.FlowScalar | CST.BlockScalar): number {
  if (type === "double-quoted-scalar") return source.length;
  let pieces = 0;
  for (const mark = /[\n']/g; mark.test(source); ) pieces += 4;
  return pieces;
}

function converter(
  document: Document,
  file: string,
  mostValues: number,
  refuse: Refuse,
): (node: unknown, depth: number) => unknown {
  let [aliases, values] = [0, 0];
  let targets: Map<Node, Node | undefined> | undefined;

  function convert(node: unknown, depth: number): unknown {
    watchMemory(file, useJson);
    const index = (node as Node | null)?.range?.[0];
    if (++values > mostValues) {
      const message = `the aliases expand to more than ${mostValues} values, the limit for YAML of this size; ${useJson}`;
      throw refuse("limit-count", message, index);
    }
    if (isAlias(node)) {
      // Aliases inside an aliased value count each time, which is what stops an expansion bomb.
      if (++aliases > limits.aliases) {
        throw refuse("limit-aliases", tooManyAliases, index);
      }
      targets ??= aliasTargets(document);
      const anchored = targets.get(node);
      if (!anchored) {
        throw refuse(
          "syntax",
          "not valid YAML: this alias has no anchor; put text that starts with * in quotes",
          index,
        );
      }
      return convert(anchored, depth);
    }
    if (isScalar(node)) {
      const value = String(node.value ?? "");
      if (node.type !== "PLAIN" || node.tag) return value;
      if (value === "") return undefined;
      return value === "~" || value === "null" ? null : new PlainScalar(value);
    }
    if (!isMap(node) && !isSeq(node)) return undefined;
    if (depth >= limits.depth) throw refuse("limit-depth", tooDeep, index);
    return isSeq(node) ? node.items.map((item) => convert(item, depth + 1)) : mapping(node, depth + 1);
  }

  function mapping(node: YAMLMap, depth: number): Record<string, unknown> {
    const own: Record<string, unknown> = Object.create(null);
    for (const { key, value } of node.items) {
      const index = ((key ?? node) as Node).range?.[0];
      if (!isScalar(key)) throw refuse("syntax", "a key must be plain text; put it in quotes", index);
      const name = String(key.value);
      if (name in own) throw refuse("duplicate-key", `${quote(name)} is given twice; keep one`, index);
      own[name] = convert(value, depth);
    }
    const merges = node.items.some(({ key }) => isScalar(key) && key.value === "<<" && key.type === "PLAIN");
    const merged = [own["<<"]].flat();
    if (!merges || !merged.every(isMapping)) return own;
    delete own["<<"];
    return [own, ...merged].reduceRight((all, part) => Object.assign(all, part), Object.create(null));
  }

  return convert;
}

/** The library's own `resolve` walks the whole document for each alias. */
function aliasTargets(document: Document): Map<Node, Node | undefined> {
  const [anchors, targets] = [new Map<string, Node>(), new Map<Node, Node | undefined>()];
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

const pairsByKey = new WeakMap<YAMLMap, Map<unknown, Pair>>();

/** Each key of a large mapping may have a finding to place. */
function pairsOf(node: YAMLMap): Map<unknown, Pair> {
  const pairs =
    pairsByKey.get(node) ?? new Map(node.items.map((pair) => [isScalar(pair.key) && pair.key.value, pair]));
  pairsByKey.set(node, pairs);
  return pairs;
}

function indexOf(root: Node | null, path: readonly Step[]): number {
  let node: unknown = root;
  let index = root?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) ? pairsOf(node).get(step) : undefined;
    const start = pair?.key ?? (isSeq(node) && typeof step === "number" ? node.items[step] : undefined);
    if (start) [node, index] = [pair ? pair.value : start, (start as Node).range?.[0] ?? index];
    else if (step !== 0) break;
  }
  return index;
}
