import { createHash } from "node:crypto";
import type { FindingCode } from "../../core/codes.js";
import { CorimkitError, type Finding } from "../../core/findings.js";
import type { Content, Input } from "../../core/input.js";
import { type CommonOptions, Report } from "../../core/report.js";
import type { Manifest } from "../manifest/manifest.js";
import { openManifest } from "../manifest/open.js";
import { type ManifestTrust, noteUnverified } from "../manifest/trust.js";

export type ReportVerdict = "verified" | "failed" | "not-verified";

/** What became of one file. */
export type Judgement = {
  readonly file: string;
  readonly size: number;
  readonly sha256: string;
  readonly report: Report;
} & (
  | { readonly verdict: "verified" | "not-verified"; readonly manifest: Manifest }
  // What a failed file claims is kept under another name, so that it is never used by a slip.
  | {
      readonly verdict: "failed";
      readonly claims?: Pick<Manifest, "kind" | "id" | "signature" | "signers" | "periods">;
    }
);

/** These say that the question was not put, and nothing about the file. */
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
  trust: ManifestTrust | undefined,
  options: CommonOptions,
): Promise<Judgement> {
  const { file, bytes } = content;
  const report = new Report(options);
  const about = {
    file,
    size: bytes.length,
    sha256: createHash("sha256").update(bytes).digest("hex"),
    report,
  };
  const manifest = await report.attempt(() =>
    trust
      ? openManifest(content, trust, report)
      : openManifest(content, undefined, report, { purpose: "display", keepGoing: true }),
  );
  if (manifest) {
    noteUnverified(manifest, report);
    const verdict = manifest.signature === "verified" ? "verified" : "not-verified";
    return { ...about, verdict, manifest: await withJudgedSigners(manifest, content, trust) };
  }
  if (trust && isVerdictOn([file, nameOf(trust.payload), nameOf(trust.signature)], report.findings)) {
    const claims = await claimsOf(content, options);
    if (claims || !report.findings.some(({ code }) => code === "wrong-kind")) {
      return {
        ...about,
        verdict: "failed",
        claims: claims && (await withJudgedSigners(claims, content, trust)),
      };
    }
  }
  throw new CorimkitError(report.findings);
}

/** Beside a detached signature, those in the file are not the ones that were judged. */
async function withJudgedSigners(
  manifest: Manifest,
  content: Content,
  trust?: ManifestTrust,
): Promise<Manifest> {
  if (trust?.signature === undefined) return manifest;
  const { detachedSigners } = await import("./detached-signers.js");
  const signers = await detachedSigners(content, trust.signature, new Report({ maxSize: trust.maxSize }));
  return {
    ...manifest,
    signers,
    signature: manifest.signature === "none" ? "not-checked" : manifest.signature,
  };
}

function nameOf(input: Input | undefined): string | undefined {
  return input instanceof Uint8Array ? "(bytes)" : typeof input === "object" ? input.file : input;
}

function isVerdictOn(files: readonly (string | undefined)[], findings: readonly Finding[]): boolean {
  const errors = findings.filter(({ severity }) => severity === "error");
  return (
    errors.some(({ file }) => file !== undefined && files.includes(file)) &&
    !errors.some(({ code }) => noAnswer.includes(code))
  );
}

function claimsOf(content: Content, { maxSize }: CommonOptions): Promise<Manifest | undefined> {
  const unheard = new Report({ maxSize });
  return unheard.attempt(() =>
    openManifest(content, undefined, unheard, { purpose: "display", keepGoing: true }),
  );
}
