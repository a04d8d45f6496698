import { CborReader } from "../../cbor/reader.js";
import type { CborMap, CborValue } from "../../cbor/value.js";
import type { Report } from "../../core/report.js";
import { Context } from "../../schema/context.js";
import { indexOf } from "../coswid/index-values.js";
import type { ReadTag } from "../tags.js";
import { escapeControls, escapeText, withLegalCharacters } from "../xml/print.js";
import { type ChildRule, type ElementRule, softwareIdentity } from "./elements.js";
import { isSignature } from "./file.js";
import { faultWithin, isAllowed, parseCutOut, ruleOf } from "./foreign-elements.js";
import { ELEMENTS_LABEL, TEXT_LABEL } from "./labels.js";
import { SWID_NAMESPACE } from "./namespaces.js";
import { Prefixes } from "./prefixes.js";
import { breakSchema, lose, take, type Writing, writeAttributes } from "./write-attributes.js";

/** Writes a CoSWID as an ISO/IEC 19770-2:2015 document. What XML cannot hold is reported as a loss. */
export function writeSwidTag(
  { bytes, context: read }: Pick<ReadTag, "bytes" | "context">,
  report: Report,
): string {
  const context = new Context({ ...read.options, report, locate: read.locate });
  const writing: Writing = { context, prefixes: new Prefixes(), attributes: new Map() };
  const lines: string[] = [];
  writeElement(new CborReader(bytes).value(), softwareIdentity, "", lines, writing);
  const start = `<${softwareIdentity.name}`;
  const declarations = ` xmlns="${SWID_NAMESPACE}"${writing.prefixes.declarations()}`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${start}${declarations}${lines.join("\n").slice(start.length)}\n`;
}

function writeElement(
  value: CborValue,
  rule: ElementRule,
  indent: string,
  lines: string[],
  writing: Writing,
): void {
  if (!(value instanceof Map)) {
    lose(`this in place of a map for ${rule.name}`, writing);
    return;
  }
  const children = rule.children.length > 0 ? takeChildren(value, rule, writing) : [];
  const foreign = takeForeignContent(value, rule, writing);
  const start = `${indent}<${rule.name}${writeAttributes(value, rule, writing)}`;
  const count = lines.push(`${start}>`);
  const { path } = writing.context;
  const outside = path.length;
  for (const { rule: child, steps, items } of children) {
    for (const [index, item] of items.entries()) {
      path.push(...steps);
      if (!child.element.single) path.push(index);
      writeElement(item, child.element, `${indent}  `, lines, writing);
      path.length = outside;
    }
  }
  for (const text of foreign) lines.push(`${indent}  ${text}`);
  if (lines.length === count) lines[count - 1] = `${start}/>`;
  else lines.push(`${indent}</${rule.name}>`);
}

interface Children {
  readonly rule: ChildRule;
  readonly steps: readonly string[];
  readonly items: readonly CborValue[];
}

/**
 * Takes the child elements out of a map. It also finds files that some tools put outside a directory's path-elements.
 */
function takeChildren(entries: CborMap, { children, group }: ElementRule, writing: Writing): Children[] {
  const from = (holder: CborMap, around: string[]): Children[] =>
    children.flatMap((rule) => {
      const items = takeList(holder, rule.key);
      return items.length > 0 ? { rule, steps: [...around, rule.field], items } : [];
    });
  const inner = group ? entries.get(indexOf(group)) : undefined;
  if (!group || !(inner instanceof Map)) return from(entries, []);
  entries.delete(indexOf(group));
  const grouped = from(inner, [group]);
  if (inner.size > 0) lose(`a further entry in "${group}"`, writing);
  return [...grouped, ...from(entries, [])];
}

function takeList(entries: CborMap, key: CborValue): readonly CborValue[] {
  const value = take(entries, key);
  return value === undefined ? [] : Array.isArray(value) ? value : [value];
}

/**
 * Takes the foreign elements and stray text out of a map. An element that XML readers would take for a real part of the
 * tag, such as a File or a Signature, is refused.
 */
function takeForeignContent(entries: CborMap, rule: ElementRule, writing: Writing): string[] {
  const content: string[] = [];
  for (const source of takeList(entries, ELEMENTS_LABEL)) {
    const parsed = parseCutOut(source);
    if (
      !parsed ||
      ruleOf(parsed.element, rule) ||
      (rule === softwareIdentity && isSignature(parsed.element))
    ) {
      lose(`an entry of "${ELEMENTS_LABEL}" that is not one foreign element`, writing);
      continue;
    }
    const fault = isAllowed(parsed.element, rule)
      ? faultWithin(parsed.element)
      : `the element ${parsed.element.local} in ${rule.name}`;
    if (fault) breakSchema(fault, writing);
    content.push(parsed.text);
  }
  for (const text of takeList(entries, TEXT_LABEL)) {
    if (typeof text !== "string" || withLegalCharacters(text) !== text) lose(`this "${TEXT_LABEL}"`, writing);
    else {
      breakSchema(`text in ${rule.name}`, writing);
      content.push(escapeControls(escapeText(text)));
    }
  }
  return content;
}
