import {
  attributesOf,
  canBeCondition,
  describeElement,
  describeEnvironment,
  type Element,
  type Entry,
  elementOf,
  type MeasurementValues,
  statedElementOf,
} from "../../appraise/claims.js";
import { satisfies } from "../../appraise/compare.js";
import { mergeEvidence } from "../../appraise/merge.js";
import { holdsUnknown } from "../../appraise/spelling.js";
import { componentKeyUnder } from "../../appraise/staging.js";
import { hashAlgorithm } from "../../core/digests.js";
import type { Report } from "../../core/report.js";
import type { Claim, EvidenceClaims, EvidenceTriple } from "../../evidence/claims.js";
import { sha1Bank } from "../../evidence/event-log/banks.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { KeyTriple } from "../../formats/comid/triples.js";
import { ofType } from "../../formats/common/of-type.js";

/** The evidence that a triple was learned from. */
export interface EvidenceFile {
  readonly file: string;
  /** The name of its format. */
  readonly name: string;
  readonly unverified: boolean;
}

export interface LearnedMeasurement {
  readonly measurement: Measurement;
  readonly comment?: string;
}

export type LearnedTriple = {
  readonly origin: EvidenceFile;
  /** The name of the template that it goes into. */
  readonly name: string;
  readonly profile?: string;
} & (
  | {
      readonly kind: "reference-values";
      readonly environment: Environment;
      readonly measurements: readonly LearnedMeasurement[];
    }
  | { readonly kind: "dev-identity-keys" | "attester-verification-keys"; readonly keys: KeyTriple }
);

/** Makes triples that match this evidence, and that of other attesters which run the same release. */
export function learnTriples(claims: EvidenceClaims, origin: EvidenceFile, report: Report): LearnedTriple[] {
  const { file } = origin;
  const { errors } = report;
  const common = { origin, name: origin.name, profile: claims.profile };
  const learned = [
    ...referenceTriples(claims, origin, report),
    ...(claims.identityKeys ?? []).map((keys) => ({ ...common, kind: "dev-identity-keys" as const, keys })),
    ...(claims.attestationKeys ?? []).map((keys) => ({
      ...common,
      kind: "attester-verification-keys" as const,
      keys,
    })),
  ];
  for (const reason of new Set(claims.triples.flatMap(({ debugging }) => debugging?.reason ?? []))) {
    const message = `${reason}, so these reference values accept that; learn from a production attester unless it is meant`;
    report.warning("debug-allowed", message, { file });
  }
  if (learned.some(restsOnSha1)) {
    const message =
      "the evidence has only SHA-1 digests, which a deliberate change can keep the same, so what is learned does not build under --strict; turn on a SHA-256 bank";
    report.warning("weak-match", message, { file });
  }
  if (claims.software?.length)
    report.loss(
      "the evidence lists files, of which no reference values are learned",
      "pass --allow-loss, and describe them in a software tag",
      { file },
    );
  if (learned.length === 0 && report.errors === errors)
    report.error(
      "empty",
      "the evidence has no value that another boot would report again, so nothing can be learned",
      { file },
    );
  return learned;
}

function restsOnSha1(triple: LearnedTriple): boolean {
  return (
    triple.kind === "reference-values" &&
    triple.measurements.some(({ measurement }) => measurement.value.digests?.[0]?.algorithm === sha1Bank.name)
  );
}

interface TripleEntry extends Entry {
  readonly triple: EvidenceTriple;
}

function referenceTriples(
  { triples, profile }: EvidenceClaims,
  origin: EvidenceFile,
  report: Report,
): LearnedTriple[] {
  const notes = new Map(triples.flatMap((triple) => [...(triple.notes ?? [])]));
  const entries = triples.map((triple): TripleEntry => {
    const { environment, measurements } = triple;
    const elements = measurements.map((item) =>
      statedElementOf(item, componentOf(triple.profile ?? profile)),
    );
    return {
      cmtype: "evidence",
      environment,
      attributes: attributesOf(environment),
      elements,
      origin: { authority: [] },
      triple,
    };
  });
  // The parts of one environment must stay in one triple, since separate triples are alternatives.
  return (mergeEvidence(entries) as TripleEntry[]).flatMap((entry): LearnedTriple[] => {
    const { name = origin.name, profile: own = profile, learnedEnvironment } = entry.triple;
    const environment = learnedEnvironment ?? withoutInstance(entry.environment);
    const leftOut = (what: string): void =>
      report.loss(`no rule is known for comparing ${what}`, "pass --allow-loss to learn the rest", {
        file: origin.file,
      });
    if (!canBeCondition(environment)) {
      leftOut(`the environment ${describeEnvironment(entry.attributes)}`);
      return [];
    }
    const learn = (keepsIds: boolean): LearnedMeasurement[] =>
      entry.elements.flatMap((element) => {
        const claim = notes.get(element.measurement);
        return claim ? fromClaim(claim) : fromElement(element, entry, componentOf(own), keepsIds, leftOut);
      });
    // A triple must ask for something, so an environment that has nothing but identifiers keeps them.
    const measurements = learn(entry.elements.every(({ values }) => Object.keys(values).every(isIdentifier)));
    return measurements.length > 0
      ? [{ kind: "reference-values", origin, name, profile: own, environment, measurements }]
      : [];
  });
}

function componentOf(profile: string | undefined): string {
  return componentKeyUnder(profile ? [profile] : []);
}

/** An instance names one device, so it stays only where nothing else names the environment. */
function withoutInstance({ class: given, instance, group }: Environment): Environment {
  const { extensions: _, ...inner } = given ?? {};
  const wider = { ...(Object.keys(inner).length > 0 && { class: inner }), ...(group && { group }) };
  return Object.keys(wider).length > 0 || !instance ? wider : { instance };
}

function fromClaim({ measurement, kind, comment, learnAs }: Claim): LearnedMeasurement[] {
  const own = kind === "minimum" ? { ...measurement, value: withMinimum(measurement.value) } : measurement;
  return (learnAs ?? [own]).map((one, index) => ({
    measurement: withKnownDigests(one),
    comment: index === 0 ? comment : undefined,
  }));
}

/** Drops SHA-1 and SM3 digests, which verifiers do not know, if the measurement has another. */
function withKnownDigests(measurement: Measurement): Measurement {
  const digests = measurement.value.digests?.filter(({ algorithm }) => hashAlgorithm(algorithm));
  return digests?.length ? { ...measurement, value: { ...measurement.value, digests } } : measurement;
}

function withMinimum(values: MeasurementValues): MeasurementValues {
  const value = ofType(values.svn, "exact-value") ?? ofType(values.svn, "uint");
  return value === undefined ? values : { ...values, svn: { type: "min-value", value } };
}

const identifiers = ["serial-number", "ueid", "uuid", "mac-addr", "ip-addr"];
const isIdentifier = (field: string): boolean => identifiers.includes(field);

/** Learns from a format that has no notes on its values. A field is kept only if appraisal would match it. */
function fromElement(
  element: Element,
  entry: Entry,
  component: string,
  keepsIds: boolean,
  leftOut: (what: string) => void,
): LearnedMeasurement[] {
  const { key, value } = element.measurement;
  const measurementOf = (values: MeasurementValues): Measurement => ({ ...(key && { key }), value: values });
  const fields = Object.entries(withMinimum(value)).filter(([field, item]) => {
    if (isIdentifier(field) && !keepsIds) return false;
    const alone = { ...(field === "raw-value-mask" && { "raw-value": value["raw-value"] }), [field]: item };
    const isMet = !holdsUnknown(key) && satisfies(elementOf(measurementOf(alone), component), element, entry);
    if (!isMet) leftOut(`"${field}" of the measurement ${describeElement(element)}`);
    return isMet;
  });
  if (fields.length === 0) return [];
  const names = fields.map(([field]) => (field === "svn" ? "the least svn" : field));
  const comment = `The measurement ${describeElement(element)}: ${names.join(", ")}.`;
  return [{ measurement: withKnownDigests(measurementOf(Object.fromEntries(fields))), comment }];
}
