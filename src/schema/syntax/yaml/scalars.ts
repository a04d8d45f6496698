// The quick reader's scalars. Each function starts at a scalar's first character. `parent` is the column of the
// enclosing block collection: the later lines of a scalar must be indented past it.
import { requireRoomForPieces, watchMemory } from "../../../core/memory.js";
import { closingDoubleQuote } from "../json-survey.js";
import {
  COLON,
  DOUBLE_QUOTE,
  END,
  HASH,
  isBlank,
  isFlowIndicator,
  LF,
  SINGLE_QUOTE,
  SPACE,
  TAB,
  Unfamiliar,
  type YamlCursor,
} from "./cursor.js";

const indicators = new Set(Array.from("-?:,[]{}#&*!|>'\"%@`\ufeff", (character) => character.charCodeAt(0)));

export function startsPlain(cursor: YamlCursor, inFlow: boolean): boolean {
  const code = cursor.code();
  if (!indicators.has(code)) return code > SPACE;
  const next = cursor.code(cursor.at + 1);
  return (
    "-?:".includes(cursor.text.charAt(cursor.at)) && !isBlank(next) && !(inFlow && isFlowIndicator(next))
  );
}

/** Where the part of a plain scalar that is on one line ends. White space at its end is left out. */
export function endOfPlainLine(cursor: YamlCursor, from: number, inFlow: boolean): number {
  let end = from;
  for (let index = from; ; index++) {
    const code = cursor.code(index);
    if (code === SPACE || code === TAB) continue;
    if (code === LF || code === END || (inFlow && isFlowIndicator(code))) return end;
    if (code === HASH && isBlank(cursor.code(index - 1))) return end;
    if (code === COLON) {
      const next = cursor.code(index + 1);
      if (isBlank(next) || (inFlow && isFlowIndicator(next))) return end;
    }
    end = index + 1;
  }
}

export function readPlain(cursor: YamlCursor, parent: number, inFlow: boolean): string {
  const start = cursor.at;
  const firstEnd = endOfPlainLine(cursor, start, inFlow);
  cursor.at = firstEnd;
  for (let index = cursor.afterSpacesAndTabs(firstEnd); cursor.code(index) === LF; ) {
    if (!continuesScalar(cursor, index + 1, parent)) break;
    const content = cursor.afterSpacesAndTabs(index + 1);
    const end = endOfPlainLine(cursor, content, inFlow);
    if (end > content) cursor.at = end;
    index = cursor.afterSpacesAndTabs(end);
  }
  const source = cursor.text.slice(start, cursor.at);
  return cursor.at === firstEnd ? source : replaced(cursor, source, /[ \t\n]+/g, folded);
}

function continuesScalar(cursor: YamlCursor, lineStart: number, parent: number): boolean {
  const content = cursor.afterSpaces(lineStart);
  if (cursor.code(content) === LF) return true;
  return content - lineStart > parent && (content > lineStart || !cursor.isDocumentMarker(lineStart));
}

/** One line break becomes a space, and each further one stays. The white space around them is dropped. */
function folded(whiteSpace: string): string {
  const breaks = whiteSpace.replace(/[ \t]+/g, "");
  return breaks === "" ? whiteSpace : breaks.slice(1) || " ";
}

function replaced(
  cursor: YamlCursor,
  source: string,
  pattern: RegExp,
  by: (found: string) => string,
): string {
  requireRoomForPieces(source, pattern, cursor.file);
  return source.replace(pattern, by);
}

export function startsQuoted(code: number): boolean {
  return code === DOUBLE_QUOTE || code === SINGLE_QUOTE;
}

/** The index of the quote that closes the one at `opening`, or -1. */
export function closingQuote({ text }: YamlCursor, opening: number): number {
  if (text.charCodeAt(opening) === DOUBLE_QUOTE) return closingDoubleQuote(text, opening);
  let index = text.indexOf("'", opening + 1);
  // Two single quotes stand for one.
  while (index >= 0 && text.charCodeAt(index + 1) === SINGLE_QUOTE) index = text.indexOf("'", index + 2);
  return index;
}

const special = /[\n\\']/;
const inSingleQuotes = /''|[ \t\n]+/g;
const inDoubleQuotes = /\\(?:\n[ \t]*|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)|[ \t\n]+/gs;

export function readQuoted(cursor: YamlCursor, parent: number): string {
  const opening = cursor.at;
  const closing = closingQuote(cursor, opening);
  if (closing < 0) throw new Unfamiliar();
  let value = cursor.text.slice(opening + 1, closing);
  if (special.test(value)) {
    for (let index = value.indexOf("\n"); index >= 0; index = value.indexOf("\n", index + 1)) {
      if (!continuesScalar(cursor, opening + index + 2, parent)) throw new Unfamiliar();
    }
    value =
      cursor.code() === SINGLE_QUOTE
        ? replaced(cursor, value, inSingleQuotes, (found) => (found === "''" ? "'" : folded(found)))
        : replaced(cursor, value, inDoubleQuotes, (found) => (found[0] === "\\" ? unescaped : folded)(found));
  }
  cursor.at = closing + 1;
  return value;
}

/** The escapes of one letter, from section 5.7 of YAML 1.2, and what each stands for. */
const [LETTERS, MEANINGS] = ['0abt\tnvfre "/\\N_LP', '\0\x07\b\t\t\n\v\f\r\x1b "/\\\x85\xa0\u2028\u2029'];

function unescaped(sequence: string): string {
  if (sequence[1] === "\n") return "";
  if (sequence.length > 2) {
    const codePoint = Number.parseInt(sequence.slice(2), 16);
    if (codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
    throw new Unfamiliar();
  }
  const meaning = MEANINGS[LETTERS.indexOf(sequence.charAt(1))];
  if (meaning === undefined) throw new Unfamiliar();
  return meaning;
}

const blockHeader = /[|>](?:[-+][1-9]?|[1-9][-+]?)?/y;

/** Reads a scalar that starts with `|` or `>`, and moves to the next content. */
export function readBlockScalar(cursor: YamlCursor, parent: number): string {
  blockHeader.lastIndex = cursor.at;
  const [header = ""] = blockHeader.exec(cursor.text) ?? [];
  cursor.at += header.length;
  if (!cursor.reachesLineEnd()) throw new Unfamiliar();
  const digit = /\d/.exec(header)?.[0];
  const lines = blockLines(cursor, parent, digit ? parent + Number(digit) : undefined);
  const count = lines.findLastIndex((line) => line !== "") + 1;
  if (count === 0) {
    if (header.includes("+")) throw new Unfamiliar();
    return "";
  }
  const lastBreaks = header.includes("-") ? 0 : header.includes("+") ? lines.length - count + 1 : 1;
  lines.length = count;
  return (header[0] === "|" ? lines.join("\n") : foldedLines(lines)) + "\n".repeat(lastBreaks);
}

/** The lines of a block scalar without their indentation, which the first line gives if the header does not. */
function blockLines(cursor: YamlCursor, parent: number, stated: number | undefined): string[] {
  const lines: string[] = [];
  let [indentation, widestEmpty, hasContent] = [stated, 0, false];
  let lineStart = cursor.at + 1;
  for (; ; lineStart = cursor.at + 1) {
    watchMemory(cursor.file);
    const content = cursor.afterSpaces(lineStart);
    const [code, column] = [cursor.code(content), content - lineStart];
    // After the first text, spaces beyond the indentation are content even if nothing follows them.
    const isSpaces = code === LF && hasContent && stated === undefined && column > (indentation as number);
    if ((code === LF && !isSpaces) || code === END) {
      widestEmpty = Math.max(widestEmpty, column);
      if (code === END) break;
      lines.push("");
      cursor.at = content;
      continue;
    }
    indentation ??= Math.max(column, parent + 1);
    if (column < indentation) {
      if (code === TAB) throw new Unfamiliar();
      break;
    }
    hasContent = true;
    cursor.at = cursor.endOfLine(content);
    lines.push(cursor.text.slice(lineStart + indentation, cursor.at));
  }
  // Any other line of too many spaces may be content, an error or nothing. The full reader decides.
  if (hasContent && widestEmpty > (indentation as number)) throw new Unfamiliar();
  cursor.nextLine(lineStart);
  return lines;
}

/** A break between two lines of text becomes a space, unless either line is indented more than the rest. */
function foldedLines(lines: readonly string[]): string {
  const pieces: string[] = [];
  let [breaks, lastWasText] = [0, false];
  for (const line of lines) {
    if (line !== "") {
      const isText = !isBlank(line.charCodeAt(0));
      pieces.push(isText && lastWasText ? "\n".repeat(breaks - 1) || " " : "\n".repeat(breaks), line);
      [breaks, lastWasText] = [0, isText];
    }
    breaks++;
  }
  return pieces.join("");
}
