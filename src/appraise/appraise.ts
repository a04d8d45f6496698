import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { progress } from "../core/progress.js";
import { Report, type WithFindings } from "../core/report.js";
import type { Authenticity, ClaimSetting, Evidence } from "../evidence/format.js";
import { evidenceRules, readLog } from "../evidence/input.js";
import type { Target } from "../formats/generations/targets.js";
import type { ManifestTrust } from "../manifest/trust.js";
import type { Json } from "../schema/schema.js";
import type { Appraisal } from "./appraisal.js";
import { type AttesterOptions, expectationsOf, judgeAuthenticity, summaryOf } from "./authenticity.js";
import { attributesOf } from "./claims.js";
import { corroborate } from "./corroborate.js";
import { endorse } from "./endorse.js";
import { acsOf, printEntry } from "./evidence-entries.js";
import { notChecked, unknownRules } from "./not-checked.js";
import { environmentsNotSeen, reportNotSeen } from "./not-seen.js";
import { openEvidence } from "./open-evidence.js";
import { withOtherParts } from "./other-parts.js";
import { appraiseRest, type Corroborated, outcomesOf, withoutMatch } from "./outcome.js";
import type { Relations } from "./relations.js";
import { warnOfReplaced } from "./replaced.js";
import {
  type AppraisalManifest,
  type OpenedManifest,
  openSources,
  openVendorSources,
  parseAuthority,
} from "./sources.js";
import { addDerivedReferences, relationsOf } from "./staging.js";
import { type StepLimit, stepLimitFor, withinStepLimit } from "./steps.js";
import { judge, reportDebugging, warnOfUnusable, warnOfWeakMatches } from "./verdict.js";

/** If any trust option other than `at` and `allowExpired` is given, every manifest must verify before it is used. */
export interface AppraiseOptions extends ManifestTrust, AttesterOptions {
  /** CoRIMs, or tags on their own. */
  corims: readonly AppraisalManifest[];
  /** Keys that you know to vouch for the evidence, each written as `{type, value}` as in a template. */
  authority?: readonly Json[];
  /** Also returns the Appraisal Claims Set. */
  acs?: boolean;
  /** Fails the appraisal if an environment that has reference values is missing from the evidence. */
  complete?: boolean;
  /**
   * If a manifest or the evidence has an unknown profile, compares by the draft's base rules. Otherwise the status is
   * `cannot-judge`.
   */
  baseRules?: boolean;
  /** With a Veraison target, also gives the verdict of that release's server. */
  target?: Target;
}

/**
 * Compares evidence with the reference values in manifests, as a verifier would. If the evidence does not match, the
 * result's `ok` is false. The promise rejects only if the evidence or a manifest cannot be used.
 */
export async function appraiseEvidence(
  evidence: Input,
  options: AppraiseOptions,
): Promise<WithFindings<Appraisal>> {
  return (await appraiseInDetail(evidence, options)).appraisal;
}

/** An appraisal, with what it was made from. */
export interface DetailedAppraisal {
  readonly appraisal: WithFindings<Appraisal>;
  readonly evidence: Evidence;
  /** One for each of the appraisal's `environments` that has measurements. Those come first, in the same order. */
  readonly corroborated: readonly Corroborated[];
  readonly stepLimit: StepLimit;
}

/** `opened` is a manifest that the caller has opened already. It comes before those of `options.corims`. */
export async function appraiseInDetail(
  evidence: Input,
  options: AppraiseOptions,
  opened?: OpenedManifest,
): Promise<DetailedAppraisal> {
  const report = new Report(options);
  const found = await report.attempt(() => appraise(evidence, options, opened, report));
  if (!found) throw new CorimkitError(report.findings);
  return { ...found, appraisal: { ok: report.errors === 0, ...found.appraisal, findings: report.findings } };
}

async function appraise(
  input: Input,
  options: AppraiseOptions,
  first: OpenedManifest | undefined,
  report: Report,
): Promise<Omit<DetailedAppraisal, "appraisal"> & { appraisal: Omit<Appraisal, "ok"> }> {
  const given = [...(first ? [first] : []), ...(options.corims ?? [])];
  if (given.length === 0) throw failure("usage", "give the reference values, with --corim");
  const expectations = expectationsOf(options, report);
  const content = readInput(input, evidenceRules(report));
  const { file } = content;
  const opened = await report.attempt(() => openEvidence(content, readLog(options.log, report), report));
  const sources = await (opened?.format.referencesIn ? openVendorSources : openSources)(
    given,
    options,
    report,
  );
  report.stopOnErrors();
  const evidence = opened as Evidence;
  const { format, parsed } = evidence;
  const { target, at, baseRules } = options;
  const { matching = {} } = format;

  progress.step("Indexing the reference values");
  const authority = parseAuthority(options.authority ?? []);
  const stepLimit = stepLimitFor(content, sources, report.maxSize);
  const relations = withinStepLimit(stepLimit, () => relationsOf(sources, { matching, baseRules }, report));
  addDerivedReferences(evidence, relations, report);
  const authenticity = await judgeAuthenticity(evidence, file, expectations, relations, report);
  const facts = format.check?.(parsed, file, report);
  const claims = format.claims(parsed, settingOf(authenticity, relations), authenticity);
  const origin = { authority: [...authenticity.authority, ...authority], profile: claims.profile };
  progress.step("Appraising", file);
  const acs = acsOf(claims, origin, matching, sources, report);
  const defect = baseRules && parsed.hasUnknownProfile ? undefined : parsed.defect;
  const doubt = defect ?? authenticity.doubt;
  const { corroborated, compared, endorsements } = withinStepLimit(stepLimit, () => {
    const { references, endorsers } = relations;
    const corroborated = withOtherParts(corroborate(acs, references), references, matching);
    const compared = outcomesOf(corroborated, evidence, relations).concat(
      appraiseRest(claims, relations, origin),
    );
    return { corroborated, compared, endorsements: doubt ? [] : endorse(acs, endorsers) };
  });
  const environments = compared
    .map((result) => (doubt ? withoutMatch(result, doubt) : result))
    .map((result) =>
      defect && parsed.hasUnknownProfile ? { ...result, status: "cannot-judge" as const } : result,
    );
  const notSeen = environmentsNotSeen(
    relations,
    acs.entries.filter(({ cmtype }) => cmtype === "evidence"),
    (claims.software ?? []).map(({ environment }) => ({ attributes: attributesOf(environment) })),
  );
  warnOfUnusable(relations.unusable, report);
  warnOfReplaced(sources, report);
  warnOfWeakMatches(environments, file, report);
  reportDebugging(corroborated, file, report);
  judge(environments, file, report);
  reportNotSeen(notSeen, options.complete ?? false, file, report);
  const server =
    target &&
    (await (
      await import("./server/verdict.js")
    ).judgeAsServer(evidence, sources, { file, target, at }, report));

  const appraisal = {
    evidence: summaryOf(evidence, file, authenticity, facts),
    manifests: sources.map(({ manifest: { file, id, profiles, signature, signedBy } }) => {
      return { file, id, profiles: [...profiles], signature, signedBy };
    }),
    environments,
    notSeen,
    endorsements,
    ...(server && { server }),
    notChecked: [
      ...notChecked(authenticity, environments, sources),
      ...(claims.notChecked ?? []),
      ...(baseRules ? unknownRules(evidence, sources, report) : []),
    ],
    ...(options.acs && { acs: doubt ? [] : acs.entries.map(printEntry) }),
  };
  return { appraisal, evidence, corroborated, stepLimit };
}

function settingOf({ environment }: Authenticity, { references }: Relations): ClaimSetting {
  return {
    keyEnvironment: environment,
    get references() {
      return references.map(({ environment, elements }) => ({ environment, measurements: elements }));
    },
  };
}
