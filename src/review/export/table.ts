import { concat, utf8Bytes } from "../../core/bytes.js";
import type { SignatureStatus } from "../../manifest/manifest.js";
import { environmentNames } from "../../manifest/statements/measurement.js";
import type { ReferenceValue } from "../../manifest/statements/reference-values.js";
import { quotedIfNeeded } from "../../manifest/statements/statement.js";
import { csvWriter } from "./csv.js";

export interface ExportedValue extends ReferenceValue {
  signature: SignatureStatus;
  /** Only if verified: the subject of the signer's certificate, or which key it was. */
  signer?: string;
  /** Who the file says signed it. This is not verified, even if the signature is. */
  claimedSigner?: string;
}

type Cell = (row: ExportedValue) => string | undefined;

const ownColumns = ["svn", "size"];

/** Scripts refer to these by name and by place, so a new one goes at the end. */
const columns: [string, Cell][] = [
  ["tag_id", (row) => row.tagId],
  ["tag_version", (row) => row.tagVersion],
  ["kind", (row) => row.kind],
  ["environment", (row) => row.environment],
  ...environmentNames.map((name): [string, Cell] => [
    name.replace("-", "_"),
    (row) => row.environmentFields[name],
  ]),
  ["key", (row) => row.key],
  ["name", (row) => row.name],
  ["version", (row) => row.version],
  ...ownColumns.map((wanted): [string, Cell] => [
    wanted,
    (row) =>
      row.values
        .filter(({ name }) => name === wanted)
        .map(({ value }) => value)
        .join(" "),
  ]),
  ["digests", (row) => row.digests.map(({ algorithm, hex }) => `${algorithm}:${hex}`).join(" ")],
  [
    "values",
    (row) =>
      row.values
        .filter(({ name }) => !ownColumns.includes(name))
        .map(({ name, value }) => `${name.replace(/^@/, "")}=${quotedIfNeeded(value)}`)
        .join(", "),
  ],
  ["signature", (row) => row.signature],
  ["signer", (row) => row.signer ?? "not verified"],
  ["claimed_signer", (row) => row.claimedSigner],
  ["software_version", (row) => row.environmentFields["software-version"]],
];

const BATCH = 1000;

/** The rows are encoded a batch at a time, so that the text of a large table is never whole in memory. */
export function csvOf(rows: readonly ExportedValue[]): Uint8Array {
  const [record, cells] = [csvWriter(), columns.map(([, cell]) => cell)];
  const parts = [utf8Bytes(record(columns.map(([name]) => name)))];
  for (let at = 0; at < rows.length; at += BATCH) {
    const records = rows.slice(at, at + BATCH).map((row) => record(cells.map((cell) => cell(row) ?? "")));
    parts.push(utf8Bytes(records.join("")));
  }
  return concat(parts);
}
