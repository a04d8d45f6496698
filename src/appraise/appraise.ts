import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { Report, type WithFindings } from "../core/report.js";
import type { Claims } from "../evidence/claims.js";
import type { Authenticity, Evidence } from "../evidence/format.js";
import { cryptoKey } from "../formats/comid/crypto-key.js";
import { environment } from "../formats/comid/environment.js";
import { measurement } from "../formats/comid/measurement.js";
import type { Target } from "../formats/generations/targets.js";
import type { ManifestTrust } from "../manifest/trust.js";
import { printItem } from "../schema/item.js";
import type { Json } from "../schema/schema.js";
import { Acs } from "./acs.js";
import type { AcsEntry, Appraisal, AppraisedEnvironment } from "./appraisal.js";
import { attributesOf, type Entry, type Origin, statedElementOf } from "./claims.js";
import { corroborate } from "./corroborate.js";
import { endorse } from "./endorse.js";
import { appraiseKeys, endorsedAttester } from "./keys.js";
import { mergeEvidence } from "./merge.js";
import { environmentsNotSeen, reportNotSeen } from "./not-seen.js";
import { openEvidence } from "./open-evidence.js";
import { warnOfReplaced } from "./replaced.js";
import { appraiseSoftware } from "./software.js";
import { type AppraisalManifest, openSources, parseAuthority, type Source } from "./sources.js";
import { componentKeyUnder, relationsOf } from "./staging.js";
import { judge, warnOfUnusable, warnOfWeakMatches } from "./verdict.js";

/** With any option that concerns trust, other than `at` and `allowExpired`, every manifest must verify. */
export interface AppraiseOptions extends ManifestTrust {
  /** CoRIMs, or tags on their own. */
  corims: readonly AppraisalManifest[];
  /** Keys that the caller knows to stand behind the evidence, each as `{type, value}` like in a template. */
  authority?: readonly Json[];
  /** Also returns the Appraisal Claims Set. */
  acs?: boolean;
  /** Fails evidence that lacks an environment of the reference values. */
  complete?: boolean;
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
  const content = readInput(input, report);
  const { file } = content;
  const opened = await report.attempt(() => openEvidence(content, report));
  const sources = await openSources(options.corims, options, report);
  report.stopOnErrors();
  const evidence = opened as Evidence;
  const { format, parsed } = evidence;
  const { target, at } = options;

  const authority = parseAuthority(options.authority ?? []);
  const relations = relationsOf(sources, format.matching ?? {}, report);
  const authenticity = await format.authenticate(parsed, {
    keysFor: (attester) => endorsedAttester(attester, relations.attestationKeys),
    keysApplyingTo: (attester) => endorsedAttester(attester, relations.attestationKeys),
    keyEnvironments: [],
    stores: [],
    applies: () => false,
    given: {},
    at,
    file,
    report,
  });
  const facts = format.check?.(parsed, file, report);
  const claims = format.claims(parsed);
  const origin = { authority: [...authenticity.authority, ...authority], profile: claims.profile };
  const acs = acsOf(claims, origin, sources);
  const compared = [
    corroborate(acs, relations.references, format.matching?.requiresEvery),
    appraiseKeys("identity-keys", claims.identityKeys, relations.identityKeys, origin),
    appraiseKeys("attestation-keys", claims.attestationKeys, relations.attestationKeys, origin),
    appraiseSoftware(claims.software ?? [], relations),
  ].flat();
  const doubt = doubtAbout(evidence, authenticity);
  const environments = doubt ? compared.map((result) => withoutMatch(result, doubt)) : compared;
  const notSeen = environmentsNotSeen(
    relations,
    acs.entries.filter(({ cmtype }) => cmtype === "evidence"),
    (claims.software ?? []).map(({ environment }) => ({ attributes: attributesOf(environment) })),
  );
  const endorsements = doubt ? [] : endorse(acs, relations.endorsers);
  warnOfUnusable(relations.unusable, report);
  warnOfReplaced(sources, report);
  warnOfWeakMatches(environments, file, report);
  judge(environments, file, report);
  reportNotSeen(notSeen, options.complete ?? false, file, report);
  const { signature, key } = authenticity;
  const server =
    target &&
    (await (
      await import("./server/verdict.js")
    ).judgeAsServer(evidence, sources, { file, target, at }, report));

  return {
    evidence: { file, kind: format.name, profile: parsed.profile, signature, ...(key && { key }), ...facts },
    manifests: sources.map(({ manifest: { file, id, profiles, signature, signedBy } }) => {
      return { file, id, profiles: [...profiles], signature, signedBy };
    }),
    environments,
    notSeen,
    endorsements,
    ...(server && { server }),
    notChecked: notChecked(authenticity, environments, sources),
    ...(options.acs && { acs: doubt ? [] : acs.entries.map(printEntry) }),
  };
}

/** Phase 2: the ACS starts with the evidence. */
function acsOf({ triples, profile }: Claims, origin: Origin, sources: readonly Source[]): Acs {
  const component = componentKeyUnder(
    profile ? [profile] : sources.flatMap(({ manifest }) => manifest.profiles),
  );
  const entries = triples.map(({ environment, measurements, perBoot }): Entry => {
    const elements = (perBoot ? [...measurements, ...perBoot] : measurements).map((item) =>
      statedElementOf(item, component),
    );
    return { cmtype: "evidence", environment, attributes: attributesOf(environment), elements, origin };
  });
  const acs = new Acs();
  for (const entry of mergeEvidence(entries)) acs.append(entry);
  return acs;
}

/** Why the evidence can match nothing, whatever its values are. */
function doubtAbout({ format, parsed }: Evidence, { signature }: Authenticity): string | undefined {
  const isAccepted = signature === "verified" || signature === "none";
  return parsed.defect ?? (isAccepted ? undefined : `${format.noun}'s signature is not verified`);
}

/** The differences still help whoever rehearses, but agreement proves nothing. */
function withoutMatch(result: AppraisedEnvironment, doubt: string): AppraisedEnvironment {
  if (result.status !== "match")
    return { ...result, matched: [], reason: `${result.reason}; besides, ${doubt}` };
  return {
    ...result,
    status: "not-appraised",
    matched: [],
    reason: `the values agree, but ${doubt}`,
    notCompared: [],
  };
}

function notChecked(
  authenticity: Authenticity,
  environments: readonly AppraisedEnvironment[],
  sources: readonly Source[],
): string[] {
  const manifests = sources.map(({ manifest }) => manifest);
  return [
    "freshness: no nonce or time of the evidence is checked, and this does not replace a verifier",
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
