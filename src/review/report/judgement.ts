import { createHash } from "node:crypto";
import type { FindingCode } from "../../core/codes.js";
import { CorimkitError, type Finding } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { type CommonOptions, Report } from "../../core/report.js";
import { readCoseMessage } from "../../formats/corim/cose-message.js";
import { readSignerClaims } from "../../formats/corim/signer-claims.js";
import { cborIn, identify } from "../../formats/document.js";
import { claimedSigners } from "../../manifest/cose-signers.js";
import type { Manifest } from "../../manifest/manifest.js";
import { openManifest } from "../../manifest/open.js";
import { type ManifestTrust, noteUnverified } from "../../manifest/trust.js";
import { scratchContext } from "../../schema/context.js";
import { type TrustedSigner, trustedSigners } from "./trusted-path.js";

export type ReportVerdict = "verified" | "failed" | "not-verified";

export interface ReadTrust extends ManifestTrust {
  readonly payload?: Content;
  readonly signature?: Content;
}

type Claims = Pick<Manifest, "kind" | "id" | "signature" | "signers" | "periods">;

/** What became of one file. */
export type Judgement = {
  readonly file: string;
  readonly size: number;
  readonly sha256: string;
  /** The other half of a detached signature. */
  readonly beside?: {
    readonly role: "Payload" | "Signature";
    readonly file: string;
    readonly sha256: string;
  };
  readonly report: Report;
} & (
  | {
      readonly verdict: "verified" | "not-verified";
      readonly manifest: Manifest;
      readonly trusted: readonly TrustedSigner[];
    }
  // What a failed file claims is kept under another name, so that it is never used by a slip.
  | {
      readonly verdict: "failed";
      readonly claims?: Claims;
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
  trust: ReadTrust | undefined,
  options: CommonOptions,
): Promise<Judgement> {
  const { file, bytes } = content;
  const report = new Report(options);
  const other = trust?.payload ?? trust?.signature;
  const role = trust?.payload ? "Payload" : "Signature";
  const beside = other && ({ role, file: other.file, sha256: sha256Of(other) } as const);
  const about = { file, size: bytes.length, sha256: sha256Of(content), beside, report };
  const manifest = await report.attempt(() =>
    trust
      ? openManifest(content, trust, report)
      : openManifest(content, undefined, report, { purpose: "display", keepGoing: true }),
  );
  if (manifest) {
    noteUnverified(manifest, report);
    const verdict = manifest.signature === "verified" ? "verified" : "not-verified";
    return {
      ...about,
      verdict,
      trusted: trustedSigners(manifest),
      manifest: await withJudgedSigners(manifest, content, trust),
    };
  }
  if (trust && isVerdictOn([file, other?.file], report.findings)) {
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
async function withJudgedSigners<T extends Claims>(
  manifest: T,
  content: Content,
  trust?: ManifestTrust,
): Promise<T> {
  if (trust?.signature === undefined) return manifest;
  const { detachedSigners } = await import("./detached-signers.js");
  const signers = await detachedSigners(content, trust.signature, new Report({ maxSize: trust.maxSize }));
  return {
    ...manifest,
    signers,
    signature: manifest.signature === "none" ? "not-checked" : manifest.signature,
  };
}

function sha256Of({ bytes }: Content): string {
  return createHash("sha256").update(bytes).digest("hex");
}

function isVerdictOn(files: readonly (string | undefined)[], findings: readonly Finding[]): boolean {
  const errors = findings.filter(({ severity }) => severity === "error");
  return (
    errors.some(({ file }) => file !== undefined && files.includes(file)) &&
    !errors.some(({ code }) => noAnswer.includes(code))
  );
}

async function claimsOf(content: Content, { maxSize }: CommonOptions): Promise<Claims | undefined> {
  const unheard = new Report({ maxSize });
  const whole = await unheard.attempt(() =>
    openManifest(content, undefined, unheard, { purpose: "display", keepGoing: true }),
  );
  return whole ?? unheard.attempt(() => claimsInHeaders(content));
}

/** For a signed manifest whose payload is detached, or damaged. */
function claimsInHeaders(content: Content): Claims | undefined {
  const reader = cborIn(content);
  const document = reader && identify(reader, scratchContext(), 0);
  const kind = (["corim", "coswid"] as const).find((one) => document?.kind === `signed-${one}`);
  const message = document && kind && readCoseMessage(document, scratchContext());
  if (!message) return undefined;
  const { periods } = readSignerClaims(message, scratchContext(), document.depth + 2);
  return { kind, signature: "not-checked", signers: claimedSigners(message, document.depth), periods };
}
