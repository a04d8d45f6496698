import type { Manifest } from "../../manifest/manifest.js";
import { isReferenceKind, type ReferenceValue } from "../../manifest/statements/reference-values.js";
import type { DistinctValue } from "./distinct-values.js";
import { counted, html } from "./markup.js";
import type { Section } from "./page.js";
import { type Line, type Row, tableOf } from "./table.js";

const columns = ["Environment", "Item", "Value", "Tag"];
const filters = ["Value", "Kind", "Environment", "Tag"];

/** `worded` are the names of measurement values that another section shows in full. */
export function valuesSection(
  manifest: Manifest,
  values: readonly DistinctValue[],
  worded: readonly string[],
): Section {
  const others = values.filter(({ value }) => !isReferenceKind(value.kind)).length;
  const repeats = values.reduce((sum, { repeatedIn }) => sum + (repeatedIn?.length ?? 0), 0);
  const body = [
    manifest.signature !== "verified" &&
      html`<p class="note">Not verified: these are only what the file claims.</p>`,
    others > 0 &&
      html`<p class="minor">Endorsements, keys and relations are here too, and marked with their kind: ${counted(others)} of
        ${counted(values.length, "row")}.</p>`,
    values.some(({ alternative }) => alternative) &&
      html`<p class="minor">Rows marked as alternatives are allowed states of one item. Each is in another triple, and
        evidence must match a triple whole.</p>`,
    repeats > 0 &&
      html`<p class="minor">A value that the file states several times is shown once, which leaves out ${counted(repeats, "row")}.</p>`,
    values.length === 0
      ? html`<p>The file holds no reference value.</p>`
      : tableOf({
          id: "values",
          rowsAre: "reference values",
          columns,
          filters,
          rows: values.map(rowMaker(manifest.tags.length > 1, worded)),
          searchFrom: 1,
        }),
  ];
  return { id: "values", title: "Reference values", count: counted(values.length), body };
}

/** Rows share what they have in common, as there may be hundreds of thousands of them. */
function rowMaker(namesTag: boolean, worded: readonly string[]): (value: DistinctValue) => Row {
  const environmentCell = remembered(environmentLines);
  const tagCell = remembered((id: string): Line[] => (namesTag ? [[id, "minor"]] : []));
  const only = remembered((choice: string) => [choice]);
  const isWorded = (field: string): boolean => worded.some((name) => field.startsWith(`${name}.`));
  return ({ value, repeatedIn, alternative }) => {
    const { kind, environment, key, name, version, digests, tagId = "(no id)" } = value;
    // Reviews are worded only where they are endorsed.
    const isReview = (field: string): boolean =>
      /^(?:endorsed-values|conditional-endorsements)$/.test(kind) && isWorded(field);
    const values = value.values.filter((one) => !isReview(one.name) && !isRegisterDigest(one));
    const tagIds = repeatedIn
      ? [...new Set([tagId, ...repeatedIn.map((id) => id ?? "(no id)")])]
      : only(tagId);
    return {
      cells: [
        environmentCell(value.environmentFields),
        itemLines(key, name).concat(
          isReferenceKind(kind) ? [] : [[kind, "neutral"]],
          alternative ? [[`alternative ${alternative[0]} of ${alternative[1]}`, "neutral"]] : [],
        ),
        digestLines(digests).concat(
          version === undefined ? [] : [fieldLine("version", version)],
          values.map((one) => fieldLine(localName(one.name), one.value)),
          value.values.some((one) => isReview(one.name)) ? [["A security review, shown above", "minor"]] : [],
        ),
        repeatedIn ? tagIds.flatMap(tagCell) : tagCell(tagId),
      ],
      choices: [
        digests
          .map(({ algorithm }) => `${algorithm} digest`)
          .concat(version === undefined ? [] : ["version"], value.values.map(choiceFor)),
        only(kind),
        only(environment || "(none)"),
        tagIds,
      ],
    };
  };
}

/** These are among a value's digests too. */
function isRegisterDigest({ name, value }: ReferenceValue["values"][number]): boolean {
  return /^integrity-registers\..+\.[^.]+$/s.test(name) && /^[\da-f]+$/.test(value);
}

function digestLines(digests: ReferenceValue["digests"]): Line[] {
  const lines = digests.map(
    ({ algorithm, hex, register }): Line => [
      hex,
      "code",
      register === undefined ? algorithm : `register ${register}, ${algorithm}`,
    ],
  );
  const hasAlternatives = lines.length > 1 && new Set(lines.map(([, , label]) => label)).size < lines.length;
  return hasAlternatives ? [["Digests of one algorithm are alternatives:", "minor"], ...lines] : lines;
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
