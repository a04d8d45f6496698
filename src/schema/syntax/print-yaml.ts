import { Document, type Scalar, type YAMLSeq } from "yaml";
import { printableJson } from "../../core/printable.js";
import { progress } from "../../core/progress.js";
import type { Json } from "../schema.js";

/** Text that a block scalar holds safely: lines of ASCII that neither start nor end with a space. */
const plainLines = /^(?:[!-~](?:[ -~]*[!-~])?\n)+(?:[!-~](?:[ -~]*[!-~])?)?$/;
/** YAML needs a `?` before a longer key. */
const LONGEST_KEY = 1024;

type Spell = (scalar: unknown) => string;

/**
 * Prints YAML that means the same to readers of versions 1.1 and 1.2, and is harmless in a terminal. The yaml package
 * prints each distinct scalar once. The collections are laid out here, since the package needs seconds and half a
 * gigabyte for a large tag.
 */
export function printYaml(value: Json): string {
  const scalars = new Set<unknown>();
  collectScalars(value, scalars);
  const yaml = `${block(value, "", speller([...scalars]))}\n`;
  // What is not ASCII stands in double quotes, where JSON's escapes are valid.
  return yaml
    .replace(/[^\0-~]+/g, (run) => printableJson(run).slice(1, -1))
    .replace(/[\ufeff\ufffe\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

function entriesOf(mapping: object): [string, unknown][] {
  return Object.entries(mapping).filter(([, item]) => item !== undefined);
}

function collectScalars(value: unknown, scalars: Set<unknown>): void {
  if (typeof value !== "object" || value === null) scalars.add(value);
  else if (Array.isArray(value)) for (const item of value) collectScalars(item, scalars);
  else for (const [key, item] of entriesOf(value)) collectScalars(item, scalars.add(key));
}

/** Prints the scalars as one list, and cuts that into its items. */
function speller(scalars: readonly unknown[]): Spell {
  const document = new Document(scalars, { compat: "yaml-1.1" });
  for (const node of (document.contents as YAMLSeq<Scalar>).items) {
    const text = node.value;
    if (typeof text !== "string" || (text.length < 100_000 && plainLines.test(text))) continue;
    if (/[^ -~]/.test(text) || text === "<<" || text === "=") node.type = "QUOTE_DOUBLE";
  }
  const list = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
  const items = list.slice("- ".length, -1).split("\n- ");
  const spellings = new Map(scalars.map((scalar, index) => [scalar, items[index] as string]));
  // A Set stores -0 as 0.
  return (scalar) => (Object.is(scalar, -0) ? "-0" : (spellings.get(scalar) as string));
}

/** Every line but the first starts with `indent`. */
function block(value: unknown, indent: string, spell: Spell): string {
  if (typeof value !== "object" || value === null)
    return spell(value).replaceAll("\n  ", `\n${indent || "  "}`);
  progress.pulse();
  const inner = `${indent}  `;
  if (Array.isArray(value))
    return value.map((item) => `- ${block(item, inner, spell)}`).join(`\n${indent}`) || "[]";
  const entries = entriesOf(value).map(([key, item]) => {
    const text = block(item, inner, spell);
    const isInline = typeof item !== "object" || item === null || text === "[]" || text === "{}";
    return `${keyText(key, indent, spell)}:${isInline ? " " : `\n${inner}`}${text}`;
  });
  return entries.join(`\n${indent}`) || "{}";
}

function keyText(key: string, indent: string, spell: Spell): string {
  const marksDocument = indent === "" && /^(?:---|\.\.\.)/.test(key);
  const text = marksDocument || key.includes("\n") ? JSON.stringify(key) : spell(key);
  return text.length > LONGEST_KEY ? `? ${text}\n${indent}` : text;
}
