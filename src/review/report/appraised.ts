import type { DetailedAppraisal } from "../../appraise/appraise.js";
import type { AttesterOptions } from "../../appraise/authenticity.js";
import type { OpenedManifest } from "../../appraise/sources.js";
import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { evidenceRules } from "../../evidence/input.js";
import type { ManifestTrust } from "../../manifest/trust.js";
import { sha256Of } from "./judgement.js";

export interface EvidenceOptions extends AttesterOptions {
  /** Evidence to appraise against the manifest. */
  evidence?: Input;
  /**
   * Further manifests for that appraisal, such as one with the attestation keys. They are verified with the same trust
   * options.
   */
  corims?: readonly Input[];
  /** Fails the appraisal if an environment that has reference values is missing from the evidence. */
  complete?: boolean;
  /**
   * If a manifest or the evidence has an unknown profile, compares by the draft's base rules. Otherwise the status is
   * `cannot-judge`.
   */
  baseRules?: boolean;
}

export interface NamedDigest {
  readonly file: string;
  readonly sha256: string;
}

/** An appraisal, with the files that it was made from. */
export interface Appraised extends DetailedAppraisal {
  readonly sha256: string;
  readonly log?: NamedDigest;
  /** Of the manifests, in their order. */
  readonly manifestDigests: readonly string[];
}

const needEvidence = {
  log: "--log",
  corims: "--corim",
  attesterAnchors: "--attester-anchors",
  attesterCerts: "--attester-certs",
  attesterKey: "--attester-key",
  nonce: "--nonce",
  unverifiedEvidence: "--unverified-evidence",
  evidenceKind: "--evidence-kind",
  complete: "--complete",
  baseRules: "--base-rules",
} as const;

/** Refuses options for evidence without any evidence. The page would look as if they had been checked. */
export function requireEvidence(options: EvidenceOptions): void {
  if (options.evidence !== undefined) return;
  for (const [option, flag] of Object.entries(needEvidence)) {
    const value = options[option as keyof typeof needEvidence];
    const isGiven = Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
    if (isGiven) throw failure("usage", `${flag} applies to evidence; give that with --evidence`);
  }
}

export async function appraiseAgainst(
  manifest: OpenedManifest,
  input: Input,
  options: EvidenceOptions & ManifestTrust,
  report: Report,
): Promise<Appraised> {
  const { appraiseInDetail } = await import("../../appraise/appraise.js");
  const evidence = readInput(input, evidenceRules(report));
  const log = options.log === undefined ? undefined : readInput(options.log, evidenceRules(report));
  const corims = (options.corims ?? []).map((one) => readInput(one, report));
  return {
    ...(await appraiseInDetail(evidence, { ...options, log, corims }, manifest)),
    sha256: sha256Of(evidence),
    log: log && { file: log.file, sha256: sha256Of(log) },
    manifestDigests: [manifest.content, ...corims].map(sha256Of),
  };
}
