import type { Manifest } from "../../manifest/manifest.js";
import { isReferenceKind, type ReferenceValue } from "../../manifest/statements/reference-values.js";
import { remembered } from "../grouping.js";
import type { DistinctValue, DistinctValues } from "./distinct-values.js";
import { counted, html } from "./markup.js";
import type { Section } from "./page.js";
import { type Line, type Row, TableWriter } from "./table.js";

const columns = ["Environment", "Item", "Value", "Tag"];
const filters = ["Value", "Kind", "Environment", "Tag"];

/** `worded` are the names of measurement values that another section shows in full. */
export function valuesSection(
  manifest: Manifest,
  values: DistinctValues,
  worded: readonly string[],
): Section {
  const table = new TableWriter({
    id: "values",
    rowsAre: "reference values",
    columns,
    filters,
    searchFrom: 1,
  });
  const rowOf = rowMaker(manifest.tags.length > 1, worded);
  let [others, repeats, hasAlternatives] = [0, 0, false];
  values.list((one) => {
    if (!isReferenceKind(one.value.kind)) others++;
    repeats += one.repeatedIn?.length ?? 0;
    hasAlternatives ||= one.alternative !== undefined;
    table.add(rowOf(one));
  });
  const body = [
    manifest.signature !== "verified" &&
      html`<p class="note">Not verified: these are only what the file claims.</p>`,
    others > 0 &&
      html`<p class="minor">Endorsements, keys and relations are here too, and marked with their kind: ${counted(others)} of
        ${counted(table.length, "row")}.</p>`,
    hasAlternatives &&
      html`<p class="minor">Rows marked as alternatives are allowed states of one item. Each is in another triple, and
        evidence must match a triple whole.</p>`,
    repeats > 0 &&
      html`<p class="minor">A value that the file states several times is shown once, which leaves out ${counted(repeats, "row")}.</p>`,
    table.length === 0 ? html`<p>The file holds no reference value.</p>` : table.draw(),
  ];
  return { id: "values", title: "Reference values", count: counted(table.length), body };
}

/** Rows share the cells that they have in common, since there may be hundreds of thousands of rows. */
function rowMaker(namesTag: boolean, worded: readonly string[]): (value: DistinctValue) => Row {
  const environmentCell = remembered(environmentLines);
  const tagCell = remembered((id: string): Line[] => (namesTag ? [[id, "minor"]] : []));
  const only = remembered((choice: string) => [choice]);
  const isWorded = (field: string): boolean => worded.some((name) => field.startsWith(`${name}.`));
  return ({ value, repeatedIn, alternative }) => {
    const { kind, environment, key, name, version, digests, tagId = "(no id)" } = value;
    // The section on security reviews shows only those in endorsements.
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

/** An XML attribute without its namespace, which is longer than most values. */
export function localName(field: string): string {
  return field.replace(/@(?:\{[^{}]*\})?/, "");
}

/** The choice in the Value menu that keeps this value: a flag with its state, or else the kind of field. */
function choiceFor({ name: whole, value }: ReferenceValue["values"][number]): string {
  const name = localName(whole);
  return /^(?:true|false)$/i.test(value) && !name.includes("(")
    ? `${name}: ${value}`
    : name.replace(/[.(].*/s, "");
}

/** An environment's vendor and model, or its software and version, share one line. Its ids follow. */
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
