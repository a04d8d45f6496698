import { printParseErrorCode, visit } from "jsonc-parser";
import { toInteger } from "../../cbor/value.js";
import { CorimkitError, type Finding, failure } from "../../core/findings.js";
import { limits, tooDeep } from "../../core/limits.js";
import { outOfMemory, requireRoomForPieces, usableMemory, watchMemory } from "../../core/memory.js";
import { quote } from "../../core/printable.js";
import { positionsIn } from "../../core/text.js";
import { formatPath } from "../schema.js";
import { jsonLocator } from "./json-locator.js";
import { surveyJson } from "./json-survey.js";
import type { Tree } from "./tree.js";

/**
 * The most heap, in bytes, that JSON.parse takes for each of the `parts` of a survey. The worst case is `[{},{},…]`.
 */
const PART_SIZE = 32;

export function parseJson(text: string, file: string): Tree {
  const { keys, parts, characters, plain, tooDeepAt } = surveyJson(text);
  if (tooDeepAt !== undefined)
    throw failure("limit-depth", tooDeep, { file, ...positionsIn(text)(tooDeepAt) });
  if (text.length > limits.small && parts * PART_SIZE + characters > usableMemory())
    throw outOfMemory({ file });
  const root = (plain ? parseQuickly(text, keys) : undefined) ?? parseCarefully(text, file);
  return { root, locate: jsonLocator(text) };
}

/**
 * JSON.parse is many times faster than any other parser, but drops duplicate keys and rounds large
 * integers. Its result is used only where a count of keys and digits shows that it did neither.
 */
function parseQuickly(text: string, keys: number): unknown {
  try {
    const root: unknown = JSON.parse(text);
    return countKeys(root) === keys ? root : undefined;
  } catch {
    return undefined;
  }
}

function countKeys(node: unknown): number {
  if (typeof node !== "object" || node === null) return 0;
  let keys = 0;
  if (Array.isArray(node)) for (const item of node) keys += countKeys(item);
  else for (const name in node) keys += 1 + countKeys((node as Record<string, unknown>)[name]);
  return keys;
}

function parseCarefully(text: string, file: string): unknown {
  requireRoomForPieces(text, /\\/g, file);
  const position = positionsIn(text);
  const duplicates: Finding[] = [];
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  const add = (value: unknown): void => {
    watchMemory(file);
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
        if (!Object.hasOwn(open.at(-1) ?? top, name) || duplicates.length === limits.findings) return;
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
