import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { type Report, reporting, type WithFindings } from "../../core/report.js";
import { type ManifestTrust, trustIn } from "../../manifest/trust.js";
import { changesSection } from "./changes.js";
import { findingsSection } from "./findings.js";
import { type Judgement, judge, type ReadTrust, type ReportVerdict } from "./judgement.js";
import { drawPage, type Section } from "./page.js";
import { signerSection, validitySection } from "./signer.js";
import { tagsSection } from "./tags.js";
import { valuesSection } from "./values.js";
import { drawVerdict, verdictWords } from "./verdict.js";

export interface ReportOptions extends ManifestTrust {
  /** An earlier manifest to list the changes against. It is held to the same trust, but for `payload` and `signature`. */
  against?: Input;
}

export interface ManifestReport {
  /** False where the findings have an error, as they do if either manifest failed verification. */
  ok: boolean;
  verdict: ReportVerdict;
  /** Of the file as it was given, in hex. */
  sha256: string;
  against?: { verdict: ReportVerdict; sha256: string };
  /** The whole page, to be saved as UTF-8. */
  html: string;
}

/** A manifest that fails verification gets a page that says so. It throws only where there is nothing to report on. */
export async function reportManifest(
  input: Input,
  options: ReportOptions = {},
): Promise<WithFindings<ManifestReport>> {
  const { at = new Date() } = options;
  const { judgement, old } = await reporting(options, (report) => judgeBoth(input, options, at, report));
  const content = contentSections(judgement, old);
  const findings = [...judgement.report.findings, ...(old?.report.findings ?? [])];
  const oldErrors = old?.report.findings.filter(({ severity }) => severity === "error") ?? [];
  const html = drawPage({
    title: `${verdictWords[judgement.verdict]}: ${judgement.file}`,
    top: drawVerdict(judgement, {
      at,
      chosen: options.at !== undefined,
      cautions: content.map(({ caution }) => caution),
    }),
    sections: [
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
    html,
    findings,
  };
}

async function judgeBoth(
  input: Input,
  options: ReportOptions,
  at: Date,
  report: Report,
): Promise<{ judgement: Judgement; old?: Judgement }> {
  const { against } = options;
  if (input === "-" && against === "-")
    throw failure("usage", "only one of the two manifests can come from standard input");
  const [content, oldContent] = [
    readInput(input, report),
    against === undefined ? undefined : readInput(against, report),
  ];
  const trust = trustIn(options) && { ...withInputsRead(options, report), at };
  const judgement = await judge(content, trust, options);
  const oldTrust = trust && { ...trust, payload: undefined, signature: undefined };
  return { judgement, old: oldContent && (await judge(oldContent, oldTrust, options)) };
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
