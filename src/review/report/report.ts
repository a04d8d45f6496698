import type { Appraisal } from "../../appraise/appraisal.js";
import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import { type ManifestTrust, trustIn } from "../../manifest/trust.js";
import { type Appraised, appraiseAgainst, type EvidenceOptions, requireEvidence } from "./appraised.js";
import { changesSection } from "./changes.js";
import { findingsSection } from "./findings.js";
import { type Judgement, judge, type ReadTrust, type ReportVerdict } from "./judgement.js";
import { drawPage, type Section } from "./page.js";
import { signerSection, validitySection } from "./signer.js";
import { tagsSection } from "./tags.js";
import { valuesSection } from "./values.js";
import { drawVerdict, verdictWords } from "./verdict.js";

export interface ReportOptions extends ManifestTrust, EvidenceOptions {
  /** An earlier manifest to list the changes against. It is held to the same trust, but for `payload` and `signature`. */
  against?: Input;
}

export interface ManifestReport {
  /** False where the findings have an error, as they do if a manifest failed verification or the evidence its appraisal. */
  ok: boolean;
  /** On the manifest. That on evidence is `appraisal.ok`. */
  verdict: ReportVerdict;
  /** Of the file as it was given, in hex. */
  sha256: string;
  against?: { verdict: ReportVerdict; sha256: string };
  /** With `evidence`, unless the manifest failed verification. */
  appraisal?: Appraisal;
  /** The whole page, to be saved as UTF-8. */
  html: string;
}

/**
 * A manifest that fails verification gets a page that says so. It throws only where there is nothing to report on.
 * `more` adds sections right under the verdict.
 */
export async function reportManifest(
  input: Input,
  options: ReportOptions = {},
  more: (judgement: Judgement) => Section[] = () => [],
): Promise<WithFindings<ManifestReport>> {
  const { at = new Date() } = options;
  const { judgement, old, appraised } = await reporting(options, (report) =>
    judgeAll(input, options, at, report),
  );
  const leading = more(judgement);
  const content = contentSections(judgement, old);
  const { findings: ofAppraisal = [], ...appraisal } = appraised?.appraisal ?? {};
  const findings = [...judgement.report.findings, ...ofAppraisal, ...(old?.report.findings ?? [])];
  const oldErrors = old?.report.findings.filter(({ severity }) => severity === "error") ?? [];
  const html = drawPage({
    title: `${verdictWords[judgement.verdict]}: ${judgement.file}`,
    top: drawVerdict(judgement, {
      at,
      chosen: options.at !== undefined,
      cautions: [...leading, ...content].map(({ caution }) => caution),
    }),
    sections: [
      ...leading,
      signerSection(judgement),
      validitySection(judgement, at),
      findingsSection([...judgement.report.findings, ...oldErrors], judgement.file),
      ...content,
    ],
  });
  return {
    ok: findings.every(({ severity }) => severity !== "error"),
    verdict: judgement.verdict,
    sha256: judgement.sha256,
    against: old && { verdict: old.verdict, sha256: old.sha256 },
    ...(appraised && { appraisal: appraisal as Appraisal }),
    html,
    findings,
  };
}

async function judgeAll(
  input: Input,
  options: ReportOptions,
  at: Date,
  report: Report,
): Promise<{ judgement: Judgement; old?: Judgement; appraised?: Appraised }> {
  const { against, evidence } = options;
  requireEvidence(options);
  if (input === "-" && against === "-")
    throw failure("usage", "only one of the two manifests can come from standard input");
  const [content, oldContent] = [
    readInput(input, report),
    against === undefined ? undefined : readInput(against, report),
  ];
  // A time alone is no wish to verify. Nor is `allowExpired` with evidence, for which dates are judged either way.
  const allowExpired = evidence === undefined ? options.allowExpired : undefined;
  const verifying = trustIn({ ...options, at: undefined, allowExpired });
  const trust = verifying && { ...withInputsRead(options, report), at };
  const judgement = await judge(content, trust, { ...options, at });
  const oldTrust = trust && { ...trust, payload: undefined, signature: undefined };
  const old = oldContent && (await judge(oldContent, oldTrust, { ...options, at }));
  if (evidence === undefined || judgement.verdict === "failed") return { judgement, old };
  const appraised = await appraiseAgainst(content, evidence, { ...options, ...trust, at }, report);
  return { judgement, old, appraised };
}

/** Each of these is used more than once. A pipe can be read only once, and the page must name the bytes that were judged. */
function withInputsRead(trust: ManifestTrust, report: Report): ReadTrust {
  const read = (input: Input | undefined): Content | undefined =>
    input === undefined ? undefined : readInput(input, report);
  const keep = (input: Input): Input =>
    typeof input === "string" && host.files.isPipe(input) ? readInput(input, report) : input;
  const { key, trustAnchors, crls, payload, signature } = trust;
  return {
    ...trust,
    key: key && keep(key),
    trustAnchors: trustAnchors?.map(keep),
    crls: crls?.map(keep),
    intermediates: trust.intermediates?.map(keep),
    timestampAnchors: trust.timestampAnchors?.map(keep),
    payload: read(payload),
    signature: read(signature),
  };
}

function contentSections(judgement: Judgement, old: Judgement | undefined): Section[] {
  if (judgement.verdict === "failed") return [];
  const { manifest, trusted } = judgement;
  return [
    tagsSection(manifest, trusted),
    valuesSection(manifest),
    ...(old ? [changesSection(manifest, trusted, old)] : []),
  ];
}
