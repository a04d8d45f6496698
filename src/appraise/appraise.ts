import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import { Report, type WithFindings } from "../core/report.js";
import type { Claims, Matching } from "../evidence/claims.js";
import type { Authenticity, ClaimSetting, Evidence } from "../evidence/format.js";
import { evidenceRules, readLog } from "../evidence/input.js";
import { cryptoKey } from "../formats/comid/crypto-key.js";
import { environment } from "../formats/comid/environment.js";
import { measurement } from "../formats/comid/measurement.js";
import type { Target } from "../formats/generations/targets.js";
import { profileWithId } from "../formats/profiles/registry.js";
import type { ManifestTrust } from "../manifest/trust.js";
import { printItem } from "../schema/item.js";
import type { Json } from "../schema/schema.js";
import { Acs } from "./acs.js";
import type { AcsEntry, Appraisal, AppraisedEnvironment } from "./appraisal.js";
import { type AttesterOptions, expectationsOf, judgeAuthenticity } from "./authenticity.js";
import { attributesOf, type Entry, type Origin, statedElementOf } from "./claims.js";
import { corroborate } from "./corroborate.js";
import { endorse } from "./endorse.js";
import { appraiseKeys } from "./keys.js";
import { mergeEvidence } from "./merge.js";
import { environmentsNotSeen, reportNotSeen } from "./not-seen.js";
import { openEvidence } from "./open-evidence.js";
import { cannotJudge, outcomesOf, withoutMatch } from "./outcome.js";
import type { Relations } from "./relations.js";
import { warnOfReplaced } from "./replaced.js";
import { appraiseSoftware } from "./software.js";
import {
  type AppraisalManifest,
  openSources,
  openVendorSources,
  parseAuthority,
  type Source,
} from "./sources.js";
import { addDerivedReferences, componentKeyUnder, relationsOf } from "./staging.js";
import { judge, reportDebugging, warnOfUnusable, warnOfWeakMatches } from "./verdict.js";

/** With any option that concerns trust, other than `at` and `allowExpired`, every manifest must verify. */
export interface AppraiseOptions extends ManifestTrust, AttesterOptions {
  /** CoRIMs, or tags on their own. */
  corims: readonly AppraisalManifest[];
  /** Keys that the caller knows to stand behind the evidence, each as `{type, value}` like in a template. */
  authority?: readonly Json[];
  /** Also returns the Appraisal Claims Set. */
  acs?: boolean;
  /** Fails evidence that lacks an environment of the reference values. */
  complete?: boolean;
  /** Applies the draft's rules alone where a manifest or the evidence has a profile that is not known. */
  baseRules?: boolean;
  /** With a Veraison target, also gives the verdict of that release's server. */
  target?: Target;
}

/**
 * Rehearses a verifier: compares evidence with what manifests state.
 * Evidence that does not match makes `ok` false. It throws only where the evidence or a manifest cannot be used.
 */
export async function appraiseEvidence(
  evidence: Input,
  options: AppraiseOptions,
): Promise<WithFindings<Appraisal>> {
  const report = new Report(options);
  const appraisal = await report.attempt(() => appraise(evidence, options, report));
  if (!appraisal) throw new CorimkitError(report.findings);
  return { ok: report.errors === 0, ...appraisal, findings: report.findings };
}

async function appraise(
  input: Input,
  options: AppraiseOptions,
  report: Report,
): Promise<Omit<Appraisal, "ok">> {
  if (!options.corims?.length) throw failure("usage", "give the reference values, with --corim");
  const expectations = expectationsOf(options, report);
  const content = readInput(input, evidenceRules(report));
  const { file } = content;
  const opened = await report.attempt(() => openEvidence(content, readLog(options.log, report), report));
  const sources = await (opened?.format.referencesIn ? openVendorSources : openSources)(
    options.corims,
    options,
    report,
  );
  report.stopOnErrors();
  const evidence = opened as Evidence;
  const { format, parsed } = evidence;
  const { target, at, baseRules } = options;
  const { matching = {} } = format;

  const authority = parseAuthority(options.authority ?? []);
  const relations = relationsOf(sources, { matching, baseRules }, report);
  addDerivedReferences(evidence, relations, report);
  const authenticity = await judgeAuthenticity(evidence, file, expectations, relations, report);
  const facts = format.check?.(parsed, file, report);
  const claims = format.claims(parsed, settingOf(authenticity, relations), authenticity);
  const origin = { authority: [...authenticity.authority, ...authority], profile: claims.profile };
  const acs = acsOf(claims, origin, matching, sources, report);
  const corroborated = corroborate(acs, relations.references);
  const compared = [
    ...outcomesOf(corroborated, evidence, relations),
    ...appraiseRest(claims, relations, origin),
  ];
  const defect = baseRules && parsed.hasUnknownProfile ? undefined : parsed.defect;
  const doubt = defect ?? authenticity.doubt;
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
  const endorsements = doubt ? [] : endorse(acs, relations.endorsers);
  warnOfUnusable(relations.unusable, report);
  warnOfReplaced(sources, report);
  warnOfWeakMatches(environments, file, report);
  reportDebugging(corroborated, file, report);
  judge(environments, file, report);
  reportNotSeen(notSeen, options.complete ?? false, file, report);
  const { signature, key, anchor, unverified } = authenticity;
  const server =
    target &&
    (await (
      await import("./server/verdict.js")
    ).judgeAsServer(evidence, sources, { file, target, at }, report));

  return {
    evidence: {
      file,
      kind: format.name,
      profile: parsed.profile,
      signature,
      ...(key && { key }),
      ...(anchor && { anchor }),
      ...(unverified && { unverified }),
      ...facts,
    },
    manifests: sources.map(({ manifest: { file, id, profiles, signature, signedBy } }) => {
      return { file, id, profiles: [...profiles], signature, signedBy };
    }),
    environments,
    notSeen,
    endorsements,
    ...(server && { server }),
    notChecked: [
      ...notChecked(authenticity, environments, sources),
      ...(baseRules ? unknownRules(evidence, sources, report) : []),
    ],
    ...(options.acs && { acs: doubt ? [] : acs.entries.map(printEntry) }),
  };
}

function settingOf({ environment }: Authenticity, { references }: Relations): ClaimSetting {
  return {
    keyEnvironment: environment,
    get references() {
      return references.map(({ environment, elements }) => ({ environment, measurements: elements }));
    },
  };
}

/** Phase 2: the ACS starts with the evidence. */
function acsOf(
  claims: Claims,
  origin: Origin,
  matching: Matching,
  sources: readonly Source[],
  report: Report,
): Acs {
  const fallback = componentKeyUnder(sources.flatMap(({ manifest }) => manifest.profiles));
  const entries = claims.triples.map((triple): Entry => {
    const { environment, measurements, perBoot = [], profile = claims.profile, debugging } = triple;
    const component = profile ? componentKeyUnder([profile]) : fallback;
    const overrides = [
      profile ? profileWithId(profile, report)?.compare : undefined,
      matching.compare,
    ].flatMap((one) => one ?? []);
    const elements = [
      ...measurements.map((item) => statedElementOf(item, component)),
      ...perBoot.map((item) => ({ ...statedElementOf(item, component), isPerBoot: true })),
    ]
      .filter((element) => !matching.isRemark?.(element))
      .map((element) => (overrides.length > 0 ? { ...element, overrides } : element));
    const own = profile === origin.profile ? origin : { ...origin, profile };
    return {
      cmtype: "evidence",
      environment,
      attributes: attributesOf(environment),
      elements,
      origin: own,
      debugging,
      requiresEvery: triple.requiresEvery ?? matching.requiresEvery,
    };
  });
  const acs = new Acs();
  for (const entry of mergeEvidence(entries)) acs.append(entry);
  return acs;
}

/** The keys and the software that evidence states. */
function appraiseRest(claims: Claims, relations: Relations, origin: Origin): AppraisedEnvironment[] {
  const { identityKeys, attestationKeys, software, unknownProfiles } = relations;
  const judged = (
    results: AppraisedEnvironment[],
    stated: readonly { defect?: string }[],
  ): AppraisedEnvironment[] => {
    const defect = stated.find((one) => one.defect && unknownProfiles.has(one.defect))?.defect;
    return results.map((result) => (result.status === "mismatch" ? cannotJudge(result, defect) : result));
  };
  return [
    ...judged(appraiseKeys("identity-keys", claims.identityKeys, identityKeys, origin), identityKeys),
    ...judged(
      appraiseKeys("attestation-keys", claims.attestationKeys, attestationKeys, origin),
      attestationKeys,
    ),
    ...judged(appraiseSoftware(claims.software ?? [], relations), software),
  ];
}

function unknownRules({ parsed }: Evidence, sources: readonly Source[], report: Report): string[] {
  const named = sources
    .flatMap(({ manifest }) => manifest.profiles)
    .filter((id) => !profileWithId(id, report));
  const unknown = new Set([...named, ...(parsed.hasUnknownProfile ? [parsed.profile ?? ""] : [])]);
  return [...unknown].map((id) => `the rules of the profile ${quote(id)}: only the draft's were applied`);
}

function notChecked(
  authenticity: Authenticity,
  environments: readonly AppraisedEnvironment[],
  sources: readonly Source[],
): string[] {
  const manifests = sources.map(({ manifest }) => manifest);
  return [
    ...authenticity.notChecked,
    manifests.some((manifest) => manifest.signature !== "verified") &&
      "who made the manifests: they are not verified",
    manifests.some(({ tags }) => tags.some(({ kind }) => kind === "cotl")) &&
      "which tags a CoTL activates: all are used",
    manifests.some(({ corim }) => corim?.["dependent-rims"] !== undefined) &&
      "the dependent RIMs that a CoRIM names: none is fetched",
    environments.some(({ kind }) => kind === "software") &&
      "the processes and resources of software tags: only files are compared",
  ].filter((item) => item !== false);
}

function printEntry(entry: Entry): AcsEntry {
  const { cmtype, elements, origin } = entry;
  return {
    cmtype,
    environment: printItem(environment, entry.environment),
    measurements: elements.map((element) => printItem(measurement, element.measurement)),
    authority: origin.authority.map((key) => printItem(cryptoKey, key)),
    ...(origin.profile !== undefined && { profile: origin.profile }),
  };
}
