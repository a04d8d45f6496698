import { printParseErrorCode, visit } from "jsonc-parser";
import { toInteger } from "../../cbor/value.js";
import { CorimkitError, type Finding, failure } from "../../core/findings.js";
import { limits, tooDeep } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import { positionsIn } from "../../core/text.js";
import { formatPath } from "../schema.js";
import { jsonLocator } from "./json-locator.js";
import type { Tree } from "./source.js";

export function parseJson(text: string, file: string): Tree {
  return { root: parseQuickly(text) ?? parseCarefully(text, file), locate: jsonLocator(text) };
}

/**
 * JSON.parse is many times faster than any other parser, but drops duplicate keys and rounds large
 * integers. Its result is used only where a count of keys and digits shows that it did neither.
 */
function parseQuickly(text: string): unknown {
  const keys = countKeysInText(text);
  if (keys === undefined) return undefined;
  try {
    const root: unknown = JSON.parse(text);
    return countKeys(root) === keys ? root : undefined;
  } catch {
    return undefined;
  }
}

const [QUOTE, COLON, ZERO, BACKSLASH, OPEN_BRACE, CLOSE_BRACE] = [0x22, 0x3a, 0x30, 0x5c, 0x7b, 0x7d];

function countKeysInText(text: string): number | undefined {
  let [keys, depth, digits] = [0, 0, 0];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code <= 0x20) continue;
    if (code >= ZERO && code < COLON) {
      if (++digits > 15) return undefined;
      continue;
    }
    digits = 0;
    if (code === COLON) keys++;
    else if (code === QUOTE) {
      index = closingQuote(text, index);
      if (index < 0) return undefined;
    }
    // Brackets differ from braces in this one bit.
    else if ((code | 0x20) === CLOSE_BRACE) depth--;
    else if ((code | 0x20) === OPEN_BRACE && ++depth > limits.depth) return undefined;
  }
  return keys;
}

function closingQuote(text: string, opening: number): number {
  for (let index = text.indexOf('"', opening + 1); index >= 0; index = text.indexOf('"', index + 1)) {
    let escapes = 0;
    while (text.charCodeAt(index - escapes - 1) === BACKSLASH) escapes++;
    if (escapes % 2 === 0) return index;
  }
  return -1;
}

function countKeys(node: unknown): number {
  if (typeof node !== "object" || node === null) return 0;
  let keys = 0;
  if (Array.isArray(node)) for (const item of node) keys += countKeys(item);
  else for (const name in node) keys += 1 + countKeys((node as Record<string, unknown>)[name]);
  return keys;
}

function parseCarefully(text: string, file: string): unknown {
  const position = positionsIn(text);
  const duplicates: Finding[] = [];
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  const add = (value: unknown): void => {
    const parent = open.at(-1) ?? top;
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: unknown[] | Record<string, unknown>, index: number): void => {
    if (open.length > limits.depth) throw failure("limit-depth", tooDeep, { file, ...position(index) });
    add(container);
    open.push(container);
  };
  visit(
    text,
    {
      onObjectBegin: (index) => begin(Object.create(null), index),
      onArrayBegin: (index) => begin([], index),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, index, _length, _line, _column, path) {
        key = name;
        if (!Object.hasOwn(open.at(-1) ?? top, name)) return;
        const place = { file, ...position(index), path: formatPath([...path(), name]) };
        duplicates.push({
          code: "duplicate-key",
          severity: "error",
          message: `${quote(name)} is given twice; keep one`,
          ...place,
        });
      },
      onLiteralValue(value: unknown, index, length) {
        const spelling = typeof value === "number" ? text.slice(index, index + length) : "";
        add(/^-?\d+$/.test(spelling) ? toInteger(BigInt(spelling)) : value);
      },
      onError(error, index, length) {
        const problem = printParseErrorCode(error)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        const fix =
          index + length >= text.trimEnd().length && !/^[\]}]$/.test(text.charAt(index))
            ? "the file may be cut short"
            : "correct it here";
        throw failure("syntax", `not valid JSON: ${problem}; ${fix}`, { file, ...position(index) });
      },
    },
    { allowTrailingComma: true },
  );
  if (duplicates.length > 0) throw new CorimkitError(duplicates);
  return top[0];
}
