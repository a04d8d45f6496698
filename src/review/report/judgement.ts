import { toHex } from "../../core/bytes.js";
import type { FindingCode } from "../../core/codes.js";
import { CorimkitError, type Finding } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Content } from "../../core/input.js";
import { type CommonOptions, Report } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import { claimsOf, type ManifestClaims } from "../../manifest/claims.js";
import type { Manifest } from "../../manifest/manifest.js";
import { openManifest } from "../../manifest/open.js";
import { type ManifestTrust, noteUnverified } from "../../manifest/trust.js";
import { type TrustedSigner, trustedSigners } from "./trusted-path.js";

export type ReportVerdict = "verified" | "failed" | "not-verified";

export interface ReadTrust extends ManifestTrust {
  readonly payload?: Content;
  readonly signature?: Content;
}

/** The result of opening one file and, with trust options, verifying it. */
export type Judgement = {
  readonly file: string;
  readonly size: number;
  readonly sha256: string;
  /** With a detached signature, the other of the two files. */
  readonly beside?: {
    readonly role: "Payload" | "Signature";
    readonly file: string;
    readonly sha256: string;
  };
  readonly report: Report;
  /** Those of the report, as the page shows them. */
  readonly findings: readonly Finding[];
} & (
  | {
      readonly verdict: "verified" | "not-verified";
      readonly manifest: Manifest;
      readonly trusted: readonly TrustedSigner[];
      /** The findings of opening it alone, for an appraisal to take over. */
      readonly ofOpening: readonly Finding[];
    }
  // A file that failed has `claims` and no `manifest`, so that its content cannot be used by mistake.
  | {
      readonly verdict: "failed";
      readonly claims?: ManifestClaims;
    }
);

/** These errors mean that verification could not be tried. They are no verdict on the file. */
const noAnswer: readonly FindingCode[] = [
  "usage",
  "file-missing",
  "file-unreadable",
  "output-conflict",
  "limit-size",
];

/** Throws where there is nothing to report on: the file is no manifest, or the keys and anchors cannot be used. */
export async function judge(
  content: Content,
  trust: ReadTrust | undefined,
  options: CommonOptions & { readonly at: Date },
  isAppraised = false,
): Promise<Judgement> {
  const { file, bytes } = content;
  const report = new Report(options);
  const other = trust?.payload ?? trust?.signature;
  const role = trust?.payload ? "Payload" : "Signature";
  const beside = other && ({ role, file: other.file, sha256: sha256Of(other) } as const);
  const about = {
    file,
    size: bytes.length,
    sha256: sha256Of(content),
    beside,
    report,
    findings: report.findings,
  };
  // An appraisal reads more strictly than a page alone, and decides for itself which warnings `strict` makes errors.
  const purpose = isAppraised ? "verify" : "display";
  const opening = isAppraised && !trust ? new Report({ ...options, strict: false }) : report;
  const manifest = await opening.attempt(() =>
    openManifest(content, trust, opening, trust ? {} : { purpose, keepGoing: true, ignoreDates: true }),
  );
  const ofOpening = [...opening.findings];
  if (opening !== report) for (const finding of ofOpening) report.add(finding);
  if (manifest) {
    if (!trust) warnOfDates(manifest.periods, file, options.at, report);
    noteUnverified(manifest, report);
    const verdict = manifest.signature === "verified" ? "verified" : "not-verified";
    return {
      ...about,
      verdict,
      ofOpening,
      trusted: trustedSigners(manifest),
      manifest: withJudgedSigners(manifest),
    };
  }
  if (trust && isVerdictOn([file, other?.file], report.findings)) {
    const claims = await claimsOf(content, trust);
    if (claims || !report.findings.some(({ code }) => code === "wrong-kind")) {
      return {
        ...about,
        verdict: "failed",
        claims: claims && withJudgedSigners(claims),
      };
    }
  }
  throw new CorimkitError(report.findings);
}

/** With a detached signature, the page shows its signers, since those inside the file were not checked. */
function withJudgedSigners<T extends ManifestClaims>(manifest: T): T {
  const signers = manifest.signersBeside;
  if (!signers) return manifest;
  return {
    ...manifest,
    signers,
    signature: manifest.signature === "none" ? "not-checked" : manifest.signature,
  };
}

export function sha256Of({ bytes }: Content): string {
  return toHex(host.crypto.digest("sha-256", bytes));
}

function isVerdictOn(files: readonly (string | undefined)[], findings: readonly Finding[]): boolean {
  const errors = findings.filter(({ severity }) => severity === "error");
  return (
    errors.some(({ file }) => file !== undefined && files.includes(file)) &&
    !errors.some(({ code }) => noAnswer.includes(code))
  );
}
