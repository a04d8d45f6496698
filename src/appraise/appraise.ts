import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { Report, type WithFindings } from "../core/report.js";
import type { ReadConciseEvidence, ReadPsaToken } from "../evidence/read.js";
import { type CryptoKey, cryptoKey } from "../formats/comid/crypto-key.js";
import { environment } from "../formats/comid/environment.js";
import { measurement } from "../formats/comid/measurement.js";
import type { Target } from "../formats/generations/targets.js";
import type { ManifestTrust } from "../manifest/trust.js";
import { printItem } from "../schema/item.js";
import type { Json } from "../schema/schema.js";
import { Acs } from "./acs.js";
import type { AcsEntry, Appraisal, AppraisedEnvironment, AppraisedEvidence } from "./appraisal.js";
import { attributesOf, type Entry, statedElementOf } from "./claims.js";
import { corroborate } from "./corroborate.js";
import { endorse } from "./endorse.js";
import { appraiseKeys } from "./keys.js";
import { mergeEvidence } from "./merge.js";
import { environmentsNotSeen, reportNotSeen } from "./not-seen.js";
import { openEvidence, profileDefect } from "./open-evidence.js";
import type { Relations } from "./relations.js";
import { warnOfReplaced } from "./replaced.js";
import { appraiseSoftware } from "./software.js";
import { type AppraisalManifest, openSources, parseAuthority, type Source } from "./sources.js";
import { componentKeyOf, relationsOf } from "./staging.js";
import { judge, warnOfOtherTriples, warnOfUnusable, warnOfWeakMatches } from "./verdict.js";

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

/** What one appraisal works on. */
interface Run {
  readonly file: string;
  readonly sources: readonly Source[];
  readonly authority: readonly CryptoKey[];
  readonly acs: Acs;
  readonly report: Report;
}

interface Compared extends Pick<AppraisedEvidence, "signature" | "key" | "lifecycle"> {
  readonly environments: AppraisedEnvironment[];
  readonly relations: Relations;
}

/**
 * Rehearses a verifier: compares TCG concise evidence or a PSA token with what manifests state.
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
  const evidence = opened as NonNullable<typeof opened>;

  const run = { file, sources, authority: parseAuthority(options.authority ?? []), acs: new Acs(), report };
  const {
    environments: compared,
    relations,
    ...stated
  } = evidence.kind === "psa-token" ? await compareToken(evidence, run) : compareConcise(evidence, run);
  const isForged = stated.signature === "invalid" || stated.signature === "no-key";
  const doubt = profileDefect(evidence) ?? (isForged ? "the token's signature is not verified" : undefined);
  const environments = doubt ? compared.map((result) => withoutMatch(result, doubt)) : compared;
  const withSoftware =
    evidence.kind === "psa-token" ? [] : (evidence.model["ev-triples"]["coswid-triples"] ?? []);
  const notSeen = environmentsNotSeen(
    relations,
    run.acs.entries.filter(({ cmtype }) => cmtype === "evidence"),
    withSoftware.map(({ environment }) => ({ attributes: attributesOf(environment) })),
  );
  const endorsements = doubt ? [] : endorse(run.acs, relations.endorsers);
  warnOfUnusable(relations.unusable, report);
  warnOfReplaced(sources, report);
  warnOfWeakMatches(environments, file, report);
  judge(environments, file, report);
  reportNotSeen(notSeen, options.complete ?? false, file, report);
  const { target, at } = options;
  const server =
    target &&
    (await (
      await import("./server/verdict.js")
    ).judgeAsServer(evidence, sources, { file, target, at }, report));

  return {
    evidence: { file, kind: evidence.kind, profile: evidence.profile, ...stated },
    manifests: sources.map(({ manifest: { file, id, profiles, signature, signedBy } }) => {
      return { file, id, profiles: [...profiles], signature, signedBy };
    }),
    environments,
    notSeen,
    endorsements,
    ...(server && { server }),
    notChecked: notChecked(stated, environments, sources),
    ...(options.acs && { acs: doubt ? [] : run.acs.entries.map(printEntry) }),
  };
}

async function compareToken(
  token: ReadPsaToken,
  { file, sources, authority, acs, report }: Run,
): Promise<Compared> {
  const { checkLifecycle, checkToken, entryOfToken, psaScheme } = await import("../evidence/psa/format.js");
  const relations = relationsOf(sources, psaScheme);
  const { authority: signer, ...signature } = checkToken(token, relations.attestationKeys, file, report);
  const lifecycle = checkLifecycle(token, file, report);
  acs.append(entryOfToken(token, [...signer, ...authority]));
  return { ...signature, lifecycle, relations, environments: corroborate(acs, relations.references, true) };
}

function compareConcise(
  evidence: ReadConciseEvidence,
  { file, sources, authority, acs, report }: Run,
): Compared {
  const { model, profile } = evidence;
  const triples = model["ev-triples"];
  const relations = relationsOf(sources, {});
  const origin = { authority, profile };
  const component = componentKeyOf(
    profile ? [profile] : sources.flatMap(({ manifest }) => manifest.profiles),
  );
  const entries = (triples["evidence-triples"] ?? []).map(({ environment, measurements }): Entry => {
    const elements = measurements.map((item) => statedElementOf(item, component));
    return { cmtype: "evidence", environment, attributes: attributesOf(environment), elements, origin };
  });
  for (const entry of mergeEvidence(entries)) acs.append(entry);
  warnOfOtherTriples(model, file, report);
  const environments = [
    corroborate(acs, relations.references, false),
    appraiseKeys("identity-keys", triples["identity-triples"], relations.identityKeys, origin),
    appraiseKeys("attestation-keys", triples["attestkey-triples"], relations.attestationKeys, origin),
    appraiseSoftware(evidence, relations),
  ].flat();
  return { signature: "none", relations, environments };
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
  { signature }: Pick<Compared, "signature">,
  environments: readonly AppraisedEnvironment[],
  sources: readonly Source[],
): string[] {
  const manifests = sources.map(({ manifest }) => manifest);
  return [
    "freshness: no nonce or time of the evidence is checked, and this does not replace a verifier",
    signature === "none" && "who made the evidence: it is not signed",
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
