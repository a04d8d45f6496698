import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import type { Authenticity, Evidence } from "../evidence/format.js";
import { profileWithId } from "../formats/profiles/registry.js";
import type { AppraisedEnvironment } from "./appraisal.js";
import type { ManifestSource } from "./sources.js";

export function unknownRules(
  { parsed }: Evidence,
  sources: readonly ManifestSource[],
  report: Report,
): string[] {
  const named = sources
    .flatMap(({ manifest }) => manifest.profiles)
    .filter((id) => !profileWithId(id, report));
  const unknown = new Set([...named, ...(parsed.hasUnknownProfile ? [parsed.profile ?? ""] : [])]);
  return [...unknown].map((id) => `the rules of the profile ${quote(id)}: only the draft's were applied`);
}

export function notChecked(
  authenticity: Authenticity,
  environments: readonly AppraisedEnvironment[],
  sources: readonly ManifestSource[],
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
