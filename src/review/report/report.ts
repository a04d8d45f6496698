import type { Appraisal } from "../../appraise/appraisal.js";
import { type Finding, failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { progress } from "../../core/progress.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import { type ManifestTrust, trustIn } from "../../manifest/trust.js";
import { type Appraised, appraiseAgainst, type EvidenceOptions, requireEvidence } from "./appraised.js";
import { composePage } from "./compose.js";
import { type Judgement, judge, type ReadTrust, type ReportVerdict } from "./judgement.js";
import { drawPage, type Section } from "./page.js";
import { shortenerFor, shortFinding, withShortNames } from "./short-names.js";

export interface ReportOptions extends ManifestTrust, EvidenceOptions {
  /**
   * An earlier manifest to list the changes against. It is verified with the same trust options, except `payload` and
   * `signature`.
   */
  against?: Input;
}

export interface ManifestReport {
  /**
   * False if any finding is an error, for example because a manifest failed verification or the evidence did not match.
   */
  ok: boolean;
  /** The result of verifying the manifest. For the evidence, see `appraisal.ok`. */
  verdict: ReportVerdict;
  /** The SHA-256 of the manifest's file, in hex. */
  sha256: string;
  against?: { verdict: ReportVerdict; sha256: string };
  /** The appraisal of `evidence`. Missing if none was given, or if the manifest failed verification. */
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
  const shorten = shortenerFor([input, ...filesAmong(options)]);
  const ofAppraisal = newAmong(appraised?.appraisal.findings ?? [], judgement.findings);
  const findings = [...judgement.findings, ...ofAppraisal, ...(old?.findings ?? [])];
  progress.step("Writing the page");
  const page = await composePage({
    judgement: withShortNames(judgement, shorten),
    old: old && withShortNames(old, shorten),
    appraised,
    ofAppraisal: ofAppraisal.map((finding) => shortFinding(finding, shorten)),
    hasEvidence: options.evidence !== undefined,
    leading: more(judgement),
    at,
    chosen: options.at !== undefined,
    shorten,
  });
  const { findings: _, ...appraisal } = appraised?.appraisal ?? {};
  return {
    ok: findings.every(({ severity }) => severity !== "error"),
    verdict: judgement.verdict,
    sha256: judgement.sha256,
    against: old && { verdict: old.verdict, sha256: old.sha256 },
    ...(appraised && { appraisal: appraisal as Appraisal }),
    html: drawPage(page),
    findings,
  };
}

function filesAmong(options: ReportOptions): (Input | undefined)[] {
  const { against, evidence, log, corims, payload, signature, attesterKey, attesterAnchors, attesterCerts } =
    options;
  const { key, trustAnchors, crls, intermediates, timestampAnchors } = options;
  const ofTrust = [
    key,
    trustAnchors,
    crls,
    intermediates,
    timestampAnchors,
    attesterKey,
    attesterAnchors,
    attesterCerts,
  ];
  return [against, evidence, log, corims, payload, signature, ...ofTrust].flat();
}

/** The appraisal repeats the findings on the manifest, and the page lists each once. */
function newAmong(findings: readonly Finding[], known: readonly Finding[]): Finding[] {
  const identify = ({ code, file, path, line, offset, message }: Finding): string =>
    JSON.stringify([code, file, path, line, offset, message]);
  const isError = (finding: Finding): boolean => finding.severity === "error";
  const [said, saidAsError] = [known, known.filter(isError)].map((list) => new Set(list.map(identify)));
  return findings.filter((finding) => !(isError(finding) ? saidAsError : said)?.has(identify(finding)));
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
  // `at` alone does not turn verification on. Nor does `allowExpired` with evidence, where dates are always checked.
  const allowExpired = evidence === undefined ? options.allowExpired : undefined;
  const verifying = trustIn({ ...options, at: undefined, allowExpired });
  const trust = verifying && { ...withInputsRead(options, report), at };
  const judgement = await judge(content, trust, { ...options, at }, evidence !== undefined);
  // A detached payload or signature belongs to the first manifest alone.
  const ofOthers = trust && { ...trust, payload: undefined, signature: undefined };
  const old = oldContent && (await judge(oldContent, ofOthers, { ...options, at }));
  if (evidence === undefined || judgement.verdict === "failed") return { judgement, old };
  const opened = { content, opened: judgement.manifest, findings: judgement.ofOpening };
  const appraised = await appraiseAgainst(opened, evidence, { ...options, ...ofOthers, at }, report);
  return { judgement, old, appraised };
}

/** Reads the trust files that are used more than once: a pipe can be read only once, and the page names their bytes. */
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
