import { limits } from "../../core/limits.js";

/**
 * Counts from one pass over JSON text, which builds no values. The pass stops at the first sign that the text is not
 * JSON.
 */
export interface JsonSurvey {
  readonly keys: number;
  /** The number of keys, commas and opening brackets. Each of them takes memory when the text is parsed. */
  readonly parts: number;
  /** The number of characters in long strings. */
  readonly characters: number;
  /** True if the pass reached the end, and found no comment and no number that a double might round. */
  readonly plain: boolean;
  /** The index of the bracket that passes the limit on nesting. */
  readonly tooDeepAt?: number;
}

const [QUOTE, COMMA, SLASH, ZERO, COLON, BACKSLASH] = [0x22, 0x2c, 0x2f, 0x30, 0x3a, 0x5c];
const [OPEN_BRACE, CLOSE_BRACE] = [0x7b, 0x7d];
const LONG = 64;
const literalOrPartOfNumber = /true|false|null|[-+.]|(?<=\d)[eE]/y;

export function surveyJson(text: string): JsonSurvey {
  let [keys, parts, characters, depth, digits, plain] = [0, 0, 0, 0, 0, true];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code <= 0x20) continue;
    if (code >= ZERO && code < COLON) {
      if (++digits > 15) plain = false;
      continue;
    }
    digits = 0;
    if (code === COLON) keys++;
    else if (code === QUOTE) {
      const opening = index;
      index = closingDoubleQuote(text, opening);
      if (index - opening > LONG) characters += index - opening;
    } else if (code === COMMA) parts++;
    // Brackets differ from braces in this one bit.
    else if ((code | 0x20) === CLOSE_BRACE) depth--;
    else if ((code | 0x20) === OPEN_BRACE) {
      parts++;
      if (++depth > limits.depth) return { keys, parts, characters, plain: false, tooDeepAt: index };
    } else if (code === SLASH) {
      plain = false;
      index = endOfComment(text, index);
    } else {
      literalOrPartOfNumber.lastIndex = index;
      index = literalOrPartOfNumber.test(text) ? literalOrPartOfNumber.lastIndex - 1 : -1;
    }
    if (index < 0) return { keys, parts: parts + keys, characters, plain: false };
  }
  return { keys, parts: parts + keys, characters, plain };
}

/** The index of the quote that closes the string at `opening`, or -1. */
export function closingDoubleQuote(text: string, opening: number): number {
  for (let index = text.indexOf('"', opening + 1); index >= 0; index = text.indexOf('"', index + 1)) {
    let escapes = 0;
    while (text.charCodeAt(index - escapes - 1) === BACKSLASH) escapes++;
    if (escapes % 2 === 0) return index;
  }
  return -1;
}

function endOfComment(text: string, start: number): number {
  if (text[start + 1] === "/") return text.indexOf("\n", start);
  const end = text[start + 1] === "*" ? text.indexOf("*/", start + 2) : -1;
  return end < 0 ? -1 : end + 1;
}
