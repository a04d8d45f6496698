import type { CborValue } from "../../cbor/value.js";
import { scratchContext } from "../../schema/context.js";
import type { Schema } from "../../schema/schema.js";
import { PlainScalar } from "../../schema/syntax/node.js";
import { role } from "../coswid/coswid.js";
import { coswidField } from "../coswid/index-values.js";
import type { ComponentFile } from "./component.js";
import type { DraftMap } from "./draft.js";
import type { SbomEntry } from "./entry.js";
import type { TagFact } from "./facts.js";

/** Matches the names that `factsOf` gives: the path to a map, and then one of its fields or an extension's label. */
const factName =
  /^(?:(payload|evidence)\.)?(?:(entity|link|software-meta|process|resource|directory)\[(\d+)\]\.)?(?:extensions(?:\.(.*)|\[(".*")\])|([a-z-]+)(?:\[(\d+)\])?)$/s;

/**
 * Restores the values that corimkit stored as properties or annotations. Any that does not fit is counted as left out.
 */
export function restoreFacts(draft: DraftMap, facts: readonly TagFact[], entry: SbomEntry): void {
  for (const fact of facts) if (!restore(draft, fact)) entry.leaveOut("corimkit property");
}

function restore(top: DraftMap, { name, value: given }: TagFact): boolean {
  const [, collection, list, index, label, quoted, field, position] = factName.exec(name) ?? [];
  const text = given.toWellFormed();
  const draft = (): DraftMap => {
    const holder = collection ? top.item(collection) : top;
    return list ? holder.item(list, Number(index)) : holder;
  };
  if (field === undefined) {
    // Only XML attributes are restored, since their values are always text. For other extensions the type is unknown.
    const attribute = label ?? quoted?.slice(1, -1);
    if (!attribute || !/^\{[^\\]*$/.test(attribute)) return false;
    draft().values.set(attribute.toWellFormed(), text);
    return true;
  }
  const value =
    field === "path" ? text : parseValue(field === "role" ? role : coswidField(field)?.schema, text);
  if (value === undefined) return false;
  if (field === "role") draft().list(field).set(position, value);
  else draft().fill(field === "path" ? "fs-name" : field, value);
  return true;
}

function parseValue<T>(schema: Schema<T> | undefined, text: string): CborValue | undefined {
  if (!schema || ["list", "mapping"].includes(schema.shape.kind)) return undefined;
  const context = scratchContext();
  const value = schema.parse(new PlainScalar(text), context);
  return context.faults > 0 || context.deferred.length > 0 ? undefined : schema.write(value, context);
}

/**
 * Separates the facts that describe files. SPDX needs a checksum for each file, so those without one are in an
 * annotation.
 */
export function splitFacts(
  all: readonly TagFact[],
  entry: SbomEntry,
): { facts: TagFact[]; files: ComponentFile[] } {
  const byFile = new Map<string, TagFact[]>();
  const facts = all.filter(({ name, value }) => {
    const [file, collection = ""] = /^(payload|evidence)\.file\[\d+\]\./.exec(name) ?? [];
    if (file === undefined) return true;
    if (!byFile.has(file)) byFile.set(file, [{ name: "listed-in", value: collection }]);
    byFile.get(file)?.push({ name: name.slice(file.length), value });
    return false;
  });
  return { facts, files: [...byFile.values()].map((own) => ({ entry, path: "", hashes: [], facts: own })) };
}
