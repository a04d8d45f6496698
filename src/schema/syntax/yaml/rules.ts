// What both readers of YAML must do alike.
import type { FindingCode } from "../../../core/codes.js";
import { limits } from "../../../core/limits.js";
import { quote } from "../../../core/printable.js";
import { isMapping, PlainScalar } from "../node.js";

/** A reason to refuse a text, with the index of the character that it is about. */
export interface YamlFault {
  readonly code: FindingCode;
  readonly message: string;
  readonly index: number;
}

export const faults = {
  duplicateKey: (name: string, index: number): YamlFault => ({
    code: "duplicate-key",
    message: `${quote(name)} is given twice; keep one`,
    index,
  }),
  keyIsNotText: (index: number): YamlFault => ({
    code: "syntax",
    message: "a key must be plain text; put it in quotes",
    index,
  }),
  noAnchor: (index: number): YamlFault => ({
    code: "syntax",
    message: "not valid YAML: this alias has no anchor; put text that starts with * in quotes",
    index,
  }),
  tooManyAliases: (index: number): YamlFault => ({
    code: "limit-aliases",
    message: `more than the limit of ${limits.aliases} aliases; write values out`,
    index,
  }),
};

/** The value of a scalar that has neither quotes nor a tag. */
export function plainValue(text: string): PlainScalar | null | undefined {
  if (text === "") return undefined;
  return text === "~" || text === "null" ? null : new PlainScalar(text);
}

// V8 keeps an object with no prototype as a hash table, which is slow and large. An empty prototype avoids that.
const nothingInherited: object = Object.create(null);

/** A mapping in which `constructor` and `__proto__` are keys like any other. */
export function emptyMapping(): Record<string, unknown> {
  return Object.create(nothingInherited);
}

/** Applies the merge key, `<<`. The mapping's own keys win, and then those of the mapping that is named first. */
export function withMerged(own: Record<string, unknown>): Record<string, unknown> {
  const merged = [own["<<"]].flat();
  if (!merged.every(isMapping)) return own;
  delete own["<<"];
  return [own, ...merged].reduceRight((all, part) => Object.assign(all, part), emptyMapping());
}
