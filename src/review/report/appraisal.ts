import type { AppraisedEnvironment, TriplePlace } from "../../appraise/appraisal.js";
import { explanationsOf } from "../../appraise/outcome.js";
import { type ComparedValue, differing, sideBySide } from "../../appraise/side-by-side.js";
import { withinStepLimit } from "../../appraise/steps.js";
import type { Appraised } from "./appraised.js";
import { counted, html, type Markup, type MarkupPart } from "./markup.js";
import { name, type Section } from "./page.js";
import type { Shorten } from "./short-names.js";
import { type Line, type Row, tableOf } from "./table.js";
import { fieldLine } from "./values.js";

/** In the order in which they are listed. */
const outcomes: Record<ComparedValue["outcome"], Line> = {
  differs: ["differs", "bad"],
  agrees: ["agrees", "good"],
  "not-compared": ["not compared", "caution"],
  "per-boot": ["not a reference value", "neutral"],
};

const statuses: Record<AppraisedEnvironment["status"], Line> = {
  mismatch: ["no match", "bad"],
  "cannot-judge": ["cannot judge", "bad"],
  "not-appraised": ["not appraised", "caution"],
  match: ["match", "good"],
};

/** Each environment's outcome, and then each value: expected beside actual, the differing ones first. */
export function appraisalSection(
  { appraisal, corroborated, stepLimit }: Appraised,
  shorten: Shorten,
): Section {
  const { environments, notSeen, endorsements, manifests } = appraisal;
  const placeOf = ({ file, path }: TriplePlace): string =>
    manifests.length > 1 || !path ? [shorten(file), path].filter(Boolean).join(", ") : path;
  const measured = withinStepLimit(stepLimit, () => corroborated.map(sideBySide));
  const compared = environments.flatMap((result, index) => {
    const values =
      measured[index] ?? result.nearest.flatMap((triple) => differing(triple.differences, triple));
    const namesTriple = result.matched.length + result.nearest.length > 1;
    return values.map((value) => ({
      value: inPlainWords(value, appraisal.evidence.kind),
      result,
      place: namesTriple && value.triple && placeOf(value.triple),
    }));
  });
  const rows = Object.keys(outcomes).flatMap((outcome) =>
    compared
      .filter(({ value }) => value.outcome === outcome)
      .map(({ value, result, place }) => valueRow(value, result.environment, environments.length > 1, place)),
  );
  const differences = compared.filter(({ value }) => value.outcome === "differs").length;
  const outcomeRows = [
    ...Object.keys(statuses).flatMap((wanted) =>
      environments.filter(({ status }) => status === wanted).map((result) => environmentRow(result, placeOf)),
    ),
    ...notSeen.map(({ environment, ...place }) =>
      summaryRow(["not in the evidence", "neutral"], environment, [
        [placeOf(place), "minor", "described by"],
      ]),
    ),
    ...endorsements.map(({ environment, values, ...place }) =>
      summaryRow(["endorsed", "neutral"], environment, [
        ...values.map(({ measurement, field, value }) => fieldLine(`${field} of ${measurement}`, value)),
        [placeOf(place), "minor", "by"],
      ]),
    ),
  ];
  const body = [
    titled("environments", "Environments", outcomeRows, ["Outcome", "Environment", "Why"], ["Outcome"]),
    titled(
      "comparisons",
      "Expected and actual values",
      rows,
      ["Outcome", "Item", "Expected", "Actual"],
      ["Outcome", "Environment"],
    ),
  ];
  return {
    id: "appraisal",
    title: "Appraisal",
    count: differences > 0 ? counted(differences, "value differs", "values differ") : undefined,
    caution: firstDifferences(
      compared.filter(({ result }) => result.status !== "match").map(({ value }) => value),
    ),
    body: outcomeRows.length > 0 ? body : html`<p>The evidence states nothing that could be compared.</p>`,
  };
}

function titled(
  id: string,
  title: string,
  rows: Row[],
  columns: string[],
  filters: string[],
): Markup | false {
  return (
    rows.length > 0 &&
    html`<h3 id="${id}-title">${title}</h3>${tableOf({ id, rowsAre: id, columns, filters, rows })}`
  );
}

const MOST_NAMED = 5;

function firstDifferences(values: readonly ComparedValue[]): MarkupPart {
  const names = [...new Set(values.filter(({ outcome }) => outcome === "differs").map(titleOf))];
  const more = names.length > MOST_NAMED && `; and ${counted(names.length - MOST_NAMED)} more`;
  return names.length > 0 && html`What differs: ${name(names.slice(0, MOST_NAMED).join("; "))}${more}.`;
}

/** The word for a numbered measurement, by the first part of the name of the evidence's format. */
const numbered: Record<string, string> = { tpm: "PCR", tcg: "PCR", spdm: "block" };

/** Such as "PCR 4" for `key 4`, and "POLICY (key 2)" for `key 2 named "POLICY"`. */
function inPlainWords(value: ComparedValue, kind: string): ComparedValue {
  const noun = numbered[kind.replace(/-.*/, "")] ?? "key";
  const measurement = value.measurement
    ?.replace(/^without a key$/, "")
    .replace(/^(key \S+) named "([^"\\]+)"$/, "$2 ($1)")
    .replace(/^(?:key|named) "([^"\\]+)"$/, "$1")
    .replace(/^key (?=\d+$)/, `${noun} `);
  return { ...value, measurement };
}

function titleOf({ measurement, field, component }: ComparedValue): string {
  return [measurement, component].filter(Boolean).join(", ") || field;
}

function valueRow(
  value: ComparedValue,
  environment: string,
  namesEnvironment: boolean,
  place?: string | false,
): Row {
  const { outcome, field, expected, actual, reason } = value;
  const title = titleOf(value);
  const side = (text: string | undefined): Line[] => {
    if (text === undefined) return outcome === "differs" && (expected ?? actual) ? [["none", "minor"]] : [];
    // Each digest of a list gets a line, so that the two columns can be compared by eye.
    const digests = text.split(", ").map((part) => /^([\w-]+) ([0-9a-f]{32,})$/.exec(part));
    return digests.every((found) => found !== null)
      ? digests.map(([, algorithm, hex = ""]) => [hex, "code", algorithm])
      : [[text, /[0-9a-f]{12}/.test(text) ? "code" : "plain"]];
  };
  const item: (Line | false)[] = [
    [title, "strong"],
    title !== field && [field, "minor"],
    reason !== undefined && [reason, "plain"],
    namesEnvironment && [environment, "minor"],
    Boolean(place) && [String(place), "minor"],
  ];
  return {
    cells: [[outcomes[outcome]], item.filter((line) => line !== false), side(expected), side(actual)],
    choices: [[outcomes[outcome][0]], [environment]],
  };
}

function environmentRow(result: AppraisedEnvironment, placeOf: (place: TriplePlace) => string): Row {
  const { status, kind, environment, reason, matched, nearest, notCompared, weak = [] } = result;
  return summaryRow(
    statuses[status],
    kind === "measurements" ? environment : `${kind.replace("-", " ")} of ${environment}`,
    [
      ...(reason ? [[reason, "plain"] as const] : []),
      ...matched.map((place): Line => [placeOf(place), "minor", "matched"]),
      ...nearest.flatMap((triple): Line[] => [
        [placeOf(triple), "minor", triple.more ? "nearest, compared only in part" : "nearest"],
        // A note about an event is shown with that event, in the Boot section.
        ...(explanationsOf.get(triple) ?? []).flatMap(({ sentence, event }): Line[] =>
          event === undefined ? [[sentence, "plain"]] : [],
        ),
      ]),
      // Measurements that were not compared have their own rows in the table of values.
      ...(kind === "measurements" ? [] : notCompared).map((item): Line => [item, "plain", "not compared"]),
      ...weak.map((item): Line => [item, "plain", "matched on a weak hash alone"]),
    ],
  );
}

function summaryRow(outcome: Line, environment: string, details: Line[]): Row {
  return { cells: [[outcome], [[environment, "plain"]], details], choices: [[outcome[0]]] };
}
