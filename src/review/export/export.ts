import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { progress } from "../../core/progress.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import type { ReadTag } from "../../formats/tags.js";
import type { ClaimedSigner, Manifest, SignatureStatus } from "../../manifest/manifest.js";
import { openManifest } from "../../manifest/open.js";
import { certificateSubject } from "../../manifest/statements/key-text.js";
import { isReferenceKind, isRow, referenceValueOf } from "../../manifest/statements/reference-values.js";
import { walkStatements } from "../../manifest/statements/statements.js";
import { type ManifestTrust, noteUnverified, trustIn } from "../../manifest/trust.js";
import { groupBy } from "../grouping.js";
import { type ExportFormat, exportFormats, exportWriters } from "./formats.js";
import type { ExportedValue } from "./table.js";
import { reportUnread } from "./unread.js";

type Signed = Pick<ExportedValue, "signature" | "signer" | "claimedSigner">;

export type { ExportFormat };

/** If any of `verifyCorim`'s trust options is given, the manifest must verify before it is used. */
export interface ExportOptions extends ManifestTrust {
  /** `csv` unless given. */
  format?: ExportFormat;
  /** Also exports endorsements, keys, relations and trust anchors. */
  all?: boolean;
}

export interface Exported {
  signature: SignatureStatus;
  signedBy?: string;
  rows: ExportedValue[];
  /** The rows in the format that was asked for. */
  bytes: Uint8Array;
}

/** A row for each reference value of a manifest. It throws where some cannot be read, unless `allowLoss` is set. */
export function exportReferenceValues(
  input: Input,
  options: ExportOptions = {},
): Promise<WithFindings<Exported>> {
  return reporting(options, async (report) => {
    const { format = "csv", all = false } = options;
    if (!exportFormats.includes(format)) {
      throw failure("usage", `unknown format ${quote(format)}; use ${exportFormats.join(", ")}`);
    }
    const { provisions, write } = exportWriters[format];
    if (provisions && all)
      throw failure("usage", `the format ${format} holds only reference values; leave --all out`);
    const manifest = await openManifest(readInput(input, report), trustIn(options), report, {
      purpose: provisions ? "verify" : "display",
    });
    if (provisions) refuseUnchecked(manifest, format);
    noteUnverified(manifest, report);
    progress.step("Listing the values of", manifest.file);
    const rows = rowsOf(manifest, all, report, !provisions);
    progress.step("Converting to", format);
    const { signature, signedBy } = manifest;
    return { signature, signedBy, rows, bytes: await write(rows, manifest, report) };
  });
}

function refuseUnchecked({ file, signature }: Manifest, format: ExportFormat): void {
  if (signature === "verified" || signature === "none") return;
  const message = `the format ${format} carries no signature, so the manifest's must be verified now; pass --key or --trust-anchors`;
  throw failure("not-verified", message, { file });
}

function rowsOf(manifest: Manifest, all: boolean, report: Report, holdsAll: boolean): ExportedValue[] {
  const { file } = manifest;
  const signerOf = signersOfTags(manifest);
  const values: ExportedValue[] = [];
  for (const tag of manifest.tags) {
    const signer = signerOf(tag);
    walkStatements(
      tag,
      (statement) => isRow(statement) && values.push(Object.assign(referenceValueOf(statement), signer)),
    );
  }
  const wanted = all ? values : values.filter(({ kind }) => isReferenceKind(kind));
  const unread = reportUnread(manifest, all, wanted.length, report);
  if (wanted.length < values.length) {
    const kinds = [...new Set(values.map(({ kind }) => kind))].filter((kind) => !isReferenceKind(kind));
    const others = `${holdsAll ? "; pass --all for" : ", not"} ${kinds.join(", ")}`;
    report.notice("left-out", `only reference values are exported${others}`, { file });
  } else if (values.length + unread === 0)
    report.notice("empty", "this manifest has no reference values", { file });
  return wanted;
}

function signersOfTags({ signature, signedBy, signerOfTag, signers }: Manifest): (tag: ReadTag) => Signed {
  const byTag = groupBy(signers, ({ tag }) => tag);
  const namesOf = (claims: readonly ClaimedSigner[]): string | undefined =>
    [...new Set(claims.flatMap((claim) => nameOf(claim) ?? []))].join(" and ") || undefined;
  const ofAll = namesOf(signers.filter(({ tag }) => !tag));
  return (tag) => ({
    signature,
    signer: signerOfTag?.get(tag) ?? signedBy,
    claimedSigner: namesOf(byTag.get(tag) ?? []) ?? ofAll,
  });
}

function nameOf({ name, certificates: [der], keyId }: ClaimedSigner): string | undefined {
  const subject = certificateSubject(der);
  return name ?? (subject || (keyId && `key id ${keyId}`));
}
