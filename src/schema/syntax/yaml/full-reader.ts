// Reads all of YAML with the yaml package. That takes over ten times as long as the quick reader.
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
  type Scalar,
  visit,
  type YAMLMap,
} from "yaml";
import { allowance } from "../../../core/allowance.js";
import { fromUtf8 } from "../../../core/bytes.js";
import type { CorimkitError } from "../../../core/findings.js";
import { limits, tooDeep } from "../../../core/limits.js";
import { hasRoomFor, outOfMemory, usableMemory, watchMemory } from "../../../core/memory.js";
import type { Step } from "../../schema.js";
import { nearestEntry } from "../tree.js";
import type { Excerpt } from "./excerpt.js";
import { emptyMapping, faults, plainValue, withMerged, type YamlFault } from "./rules.js";
import { surveyYaml, typedLexemes } from "./survey.js";

const useJson = "write it as JSON, which takes far less";

export type Refuse = (fault: YamlFault) => CorimkitError;

export interface YamlDocument {
  readonly root: unknown;
  readonly indexOf: (path: readonly Step[]) => number;
}

export function readFully(text: string, file: string, refuse: Refuse): YamlDocument {
  if (text.length > limits.small) checkAhead(text, file, refuse);
  const { document, fault } = compose(new Lexer().lex(text), text.length, file, refuse);
  if (fault) throw refuse(explained(fault, text));
  const convert = converter(document, file, allowance(limits.yamlValues, text.length), refuse);
  return { root: convert(document.contents, 0), indexOf: (path) => indexOf(document.contents, path) };
}

/** How many tokens past the point of doubt are searched for an error. As many again are read, to be sure of it. */
const SEARCHED = 2000;

/** Throws the error of syntax that `text` has at an excerpt's point of doubt or soon after, if there is one. */
export function checkExcerpt(excerpt: Excerpt, text: string, file: string, refuse: Refuse): void {
  let searchedTo = Infinity;
  function* lexemes(): Generator<string> {
    let [index, count, end] = [0, 0, 0];
    for (const { lexeme, type } of typedLexemes(excerpt.text)) {
      yield lexeme;
      if (type === "signal") continue;
      index += lexeme.length;
      if (index <= excerpt.doubtAt || type === "space" || type === "newline" || type === "comment") continue;
      if (++count === SEARCHED) end = index;
      if (count < 2 * SEARCHED) continue;
      // Stopping here leaves collections open, and the errors about those are not the text's.
      searchedTo = end;
      return;
    }
  }
  const inText = (fault: YamlFault): YamlFault => ({ ...fault, index: excerpt.indexInText(fault.index) });
  const { fault } = compose(lexemes(), text.length, file, (found) => refuse(inText(found)));
  if (fault && fault.index < searchedTo) throw refuse(explained(inText(fault), text));
}

/** The first document, and the first error of syntax. */
function compose(
  lexemes: Iterable<string>,
  length: number,
  file: string,
  refuse: Refuse,
): { document: Document.Parsed; fault?: YamlFault } {
  const tokens = tokensOf(lexemes, file, refuse);
  let size = 0;
  for (const token of tokens)
    size += composedSize(token.type === "document" ? token.value : undefined, 0, refuse);
  // The heap cannot be watched while the composer runs.
  if (length > limits.small && !hasRoomFor(size)) throw outOfMemory({ file }, useJson);
  const [first, second] = composer().compose(tokens, true);
  if (second) {
    const message = "a second YAML document starts here; give it a file of its own";
    throw refuse({ code: "syntax", message, index: second.range[0] });
  }
  const document = first as Document.Parsed;
  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (!problem) return { document };
  // What follows a colon in the package's messages is quoted from the file, which might hold a secret.
  const message = `not valid YAML: ${problem.message.replace(/: .*/s, "")}; correct it here`;
  return { document, fault: { code: "syntax", message, index: problem.pos[0] } };
}

/** If a no-break space stands where YAML needs a space, that is the likely cause of an error. */
function explained(fault: YamlFault, text: string): YamlFault {
  const near = text.includes("\u00a0") ? text.search(/(?:^ *|[:-])\u00a0/m) : -1;
  if (near < 0) return fault;
  const message = "not valid YAML: a no-break space stands here; type a plain space";
  return { code: "syntax", message, index: text.indexOf("\u00a0", near) };
}

function nestedTooDeep(index = 0): YamlFault {
  return { code: "limit-depth", message: tooDeep, index };
}

/** The bytes of heap that the package takes for a token, for a node, and for a piece of a scalar's text. */
const [TOKEN_SIZE, NODE_SIZE, PIECE_SIZE] = [140, 220, 32];
/**
 * Text that is too large for the heap is still searched for this many tokens (about a second), in case it passes a
 * limit.
 */
const SURVEYED = 2_500_000;

function checkAhead(text: string, file: string, refuse: Refuse): void {
  const fitting = usableMemory() / TOKEN_SIZE;
  const marks = allowance(limits.yamlMarks, text.length);
  const { tokens, excess } = surveyYaml(text, Math.max(fitting, SURVEYED), marks);
  if (excess?.limit === "depth") throw refuse(nestedTooDeep(excess.index));
  if (excess?.limit === "aliases") throw refuse(faults.tooManyAliases(excess.index));
  if (excess) {
    const message = `more than ${marks} commas, dashes, colons and brackets, the limit for YAML of this size; ${useJson}`;
    throw refuse({ code: "limit-count", message, index: excess.index });
  }
  if (tokens > fitting) throw outOfMemory({ file }, useJson);
}

/** The parser recurses as it closes collections, so it is stopped before it has opened too many. */
function tokensOf(lexemes: Iterable<string>, file: string, refuse: Refuse): CST.Token[] {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of lexemes) {
    watchMemory(file, useJson);
    for (const token of parser.next(lexeme)) tokens.push(token);
    // The composer would make an Error for each stray bracket, and only the first is shown.
    if (tokens.at(-1)?.type === "error") break;
    // Besides the collections, the stack holds the document and perhaps a scalar.
    if (parser.stack.length > limits.depth + 2) {
      throw refuse(nestedTooDeep(parser.stack[limits.depth + 1]?.offset));
    }
  }
  return tokens.concat([...parser.end()]);
}

type OnError = (source: unknown, code: string, message: string, warning?: boolean) => void;

function composer(): Composer {
  // The package's own check for duplicates takes quadratic time.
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
  if (depth >= limits.depth) throw refuse(nestedTooDeep(token.offset));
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
    const index = (node as Node | null)?.range?.[0] ?? 0;
    if (++values > mostValues) {
      const message = `the aliases expand to more than ${mostValues} values, the limit for YAML of this size; ${useJson}`;
      throw refuse({ code: "limit-count", message, index });
    }
    if (isAlias(node)) {
      // Aliases inside an aliased value count each time, which is what stops an expansion bomb.
      if (++aliases > limits.aliases) throw refuse(faults.tooManyAliases(index));
      targets ??= aliasTargets(document);
      const anchored = targets.get(node);
      if (!anchored) throw refuse(faults.noAnchor(index));
      return convert(anchored, depth);
    }
    if (isScalar(node)) {
      const value = textOfScalar(node, refuse);
      return node.type !== "PLAIN" || node.tag ? value : plainValue(value);
    }
    if (!isMap(node) && !isSeq(node)) return undefined;
    if (depth >= limits.depth) throw refuse(nestedTooDeep(index));
    return isSeq(node) ? node.items.map((item) => convert(item, depth + 1)) : mapping(node, depth + 1);
  }

  function mapping(node: YAMLMap, depth: number): Record<string, unknown> {
    const own = emptyMapping();
    for (const { key, value } of node.items) {
      const index = ((key ?? node) as Node).range?.[0] ?? 0;
      if (!isScalar(key)) throw refuse(faults.keyIsNotText(index));
      const name = textOfScalar(key, refuse);
      if (name in own) throw refuse(faults.duplicateKey(name, index));
      own[name] = convert(value, depth);
    }
    const merges = node.items.some(({ key }) => isScalar(key) && key.value === "<<" && key.type === "PLAIN");
    return merges ? withMerged(own) : own;
  }

  return convert;
}

/** The package turns the scalars of two tags into objects, but a field takes its type from its declaration. */
function textOfScalar({ value, source, range }: Scalar, refuse: Refuse): string {
  if (value instanceof Date) return source ?? "";
  if (!(value instanceof Uint8Array)) return String(value ?? "");
  const text = fromUtf8(value);
  // A field of bytes would take such text for base64 or hex, and decode it a second time.
  if (text !== undefined && !/^(?:hex:)?[\w+/=\s-]*$/.test(text)) return text;
  const message =
    "!!binary is not read here; remove the tag, since a template gives bytes as base64 without it";
  throw refuse({ code: "syntax", message, index: range?.[0] ?? 0 });
}

/** The package's own `resolve` walks the whole document for each alias. */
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

/** The index is kept, since each key of a large mapping may have a finding. */
function pairsOf(node: YAMLMap): Map<unknown, Pair> {
  const pairs =
    pairsByKey.get(node) ?? new Map(node.items.map((pair) => [isScalar(pair.key) && pair.key.value, pair]));
  pairsByKey.set(node, pairs);
  return pairs;
}

function indexOf(root: Node | null, path: readonly Step[]): number {
  // An entry of a mapping starts at its key.
  const top: Pick<Pair, "key" | "value"> = { key: root, value: root };
  const { key } = nearestEntry(top, path, ({ value }, step) => {
    if (isMap(value)) return pairsOf(value).get(step);
    const item = isSeq(value) && typeof step === "number" ? value.items[step] : undefined;
    return item ? { key: item, value: item } : undefined;
  });
  return (key as Node | null)?.range?.[0] ?? 0;
}
