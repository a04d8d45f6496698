import type { Manifest } from "../../manifest/manifest.js";
import {
  isReferenceKind,
  type ReferenceValue,
  referenceValuesOf,
} from "../../manifest/statements/reference-values.js";
import { counted, html } from "./markup.js";
import type { Section } from "./page.js";
import { type Line, type Row, tableOf } from "./table.js";

const columns = ["Environment", "Item", "Value", "Tag"];
const filters = ["Value", "Kind", "Environment", "Tag"];

export function valuesSection(manifest: Manifest): Section {
  const values = referenceValuesOf(manifest);
  const others = values.filter(({ kind }) => !isReferenceKind(kind)).length;
  const body = [
    manifest.signature !== "verified" &&
      html`<p class="note">Not verified: these are only what the file claims.</p>`,
    others > 0 &&
      html`<p class="minor">Endorsements, keys and relations are here too, and marked with their kind: ${counted(others)} of
        ${counted(values.length, "row")}.</p>`,
    values.length === 0
      ? html`<p>The file holds no reference value.</p>`
      : tableOf({
          id: "values",
          rowsAre: "reference values",
          columns,
          filters,
          rows: values.map(rowMaker(manifest.tags.length > 1)),
          searchFrom: 1,
        }),
  ];
  return { id: "values", title: "Reference values", count: counted(values.length), body };
}

/** Rows share what they have in common, as there may be hundreds of thousands of them. */
function rowMaker(namesTag: boolean): (value: ReferenceValue) => Row {
  const environmentCell = remembered(environmentLines);
  const tagCell = remembered((id: string): Line[] => (namesTag ? [[id, "minor"]] : []));
  const only = remembered((choice: string) => [choice]);
  return (value) => {
    const { kind, environment, key, name, version, digests, values, tagId = "(no id)" } = value;
    return {
      cells: [
        environmentCell(value.environmentFields),
        itemLines(key, name).concat(isReferenceKind(kind) ? [] : [[kind, "neutral"]]),
        digests
          .map(({ algorithm, hex }): Line => [hex, "code", algorithm])
          .concat(
            version === undefined ? [] : [fieldLine("version", version)],
            values.map((one) => fieldLine(localName(one.name), one.value)),
          ),
        tagCell(tagId),
      ],
      choices: [
        digests
          .map(({ algorithm }) => `${algorithm} digest`)
          .concat(version === undefined ? [] : ["version"], values.map(choiceFor)),
        only(kind),
        only(environment || "(none)"),
        only(tagId),
      ],
    };
  };
}

function remembered<K, V>(make: (key: K) => V): (key: K) => V {
  const made = new Map<K, V>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as V;
  };
}

/** An XML attribute without its namespace, which is longer than most values. */
export function localName(field: string): string {
  return field.replace(/@(?:\{[^{}]*\})?/, "");
}

/** A flag can be chosen by its state, and any other value by its sort. */
function choiceFor({ name: whole, value }: ReferenceValue["values"][number]): string {
  const name = localName(whole);
  return /^(?:true|false)$/i.test(value) && !name.includes("(")
    ? `${name}: ${value}`
    : name.replace(/[.(].*/s, "");
}

/** The names that people know it by stand on one line, above its ids. */
function environmentLines(fields: ReferenceValue["environmentFields"]): Line[] {
  const { vendor, model, software, "software-version": version, ...ids } = fields;
  const title = [vendor, model, software, version].filter((part) => part !== undefined).join(" · ");
  return [
    ...(title ? [[title, "plain"] as const] : []),
    ...Object.entries(ids).map(([label, text]): Line => [text, text.length < 8 ? "brief" : "code", label]),
  ];
}

export function itemLines(key: string | undefined, name: string | undefined): Line[] {
  return [
    ...(name === undefined ? [] : [[name, "strong"] as const]),
    ...(key === undefined ? [] : [[key, name === undefined ? "strong" : "plain", "key"] as const]),
  ];
}

/** Hex and base64 are compared by eye, which letters of one width make easier. Short values share a line. */
export function fieldLine(label: string, text: string): Line {
  if (/[0-9a-f]{12}|[\w+/]{40}/.test(text)) return [text, "code", label];
  return [text, label.length + text.length < 40 ? "brief" : "plain", label];
}
