import { quote } from "../../core/printable.js";
import { filePath } from "../../formats/common/artifacts.js";
import { parseItem } from "../../schema/item.js";
import { text } from "../../schema/scalars.js";
import type { Parser } from "../../schema/schema.js";
import { either, scalar } from "../../schema/shape.js";
import { isMapping, textOf } from "../../schema/syntax/node.js";

/** The values of one variable. Those of a range are computed on demand, since it may be very long. */
export interface Series {
  readonly length: number;
  at(index: number): string | undefined;
}

/** The path of a CSV file, or variables whose values are combined in every way. */
export type ForEach = string | ReadonlyMap<string, Series>;

/** Whether an entry of a release's list is `{template: …, for-each: …}`, and not an inline template. */
export function isRepeated(node: unknown): node is Record<string, unknown> {
  return isMapping(node) && ("for-each" in node || "template" in node);
}

/** `01..12` keeps the width of its start, as in a shell. */
function rangeIn(spelling: string): Series | undefined {
  const [, first, last = first] = /^\s*(\d{1,20})\s*(?:\.\.\s*(\d{1,20})\s*)?$/.exec(spelling) ?? [];
  if (first === undefined || last === undefined) return undefined;
  const start = BigInt(first);
  return {
    length: Number(BigInt(last) - start) + 1,
    at: (index) => String(start + BigInt(index)).padStart(first.length, "0"),
  };
}

function series(value: Parser<string>): Parser<Series> {
  const range = scalar("number range", "Such as 1..64, with both ends.", {
    anyOf: [{ type: "string" }, { type: "integer" }],
  });
  return {
    shape: either({ ...text, shape: range }, { ...text, shape: { kind: "list", item: value } }),
    parse(node, context) {
      if (Array.isArray(node)) {
        if (node.length === 0) return context.reject("empty", "the list is empty; add a value");
        return node.map((item, index) => parseItem(value, index, item, context));
      }
      const spelling = typeof node === "number" || typeof node === "bigint" ? String(node) : textOf(node);
      if (spelling === undefined) return context.wrongType(node, "a range such as 1..64, or a list");
      const found = rangeIn(spelling);
      if (found && found.length > 0) return found;
      const fix = found ? "put the lower number first" : "write one like 1..64, or a list like [2, 4, 8]";
      return context.reject("invalid-value", `${quote(spelling)} is no range; ${fix}`);
    },
  };
}

/** `value` parses one item of a list. */
export function forEach(value: Parser<string>): Parser<ForEach> {
  const item = series(value);
  return {
    shape: either(filePath, { ...text, shape: { kind: "dictionary", item } }),
    parse(node, context) {
      const spelling = textOf(node);
      if (spelling !== undefined && /^\d+\.\.\d+$/.test(spelling))
        return context.reject("invalid-value", `a range needs a variable; write {NAME: ${spelling}}`);
      if (spelling !== undefined) return filePath.parse(node, context);
      if (!isMapping(node) || Object.keys(node).length === 0)
        return context.wrongType(node, "the path of a CSV file, or a range such as {VCPUS: 1..64}");
      return new Map(Object.keys(node).map((name) => [name, parseItem(item, name, node[name], context)]));
    },
  };
}
