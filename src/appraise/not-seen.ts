import type { Report } from "../core/report.js";
import type { UnseenEnvironment } from "./appraisal.js";
import { type Attributes, describeEnvironment } from "./claims.js";
import { ActualEnvironments } from "./lookup.js";
import type { Relations } from "./relations.js";

type Stated = readonly { readonly attributes: Attributes }[];

/**
 * The environments of the manifests that the evidence says nothing about, each with its first triple.
 * An environment with reference values counts as seen only with measurements. One that is only linked to software
 * is also seen in CoSWID evidence.
 */
export function environmentsNotSeen(
  { references, softwareLinks, inapplicable }: Relations,
  measured: Stated,
  withSoftware: Stated,
): UnseenEnvironment[] {
  const seen = new ActualEnvironments();
  const isUnseen = ({ attributes }: Stated[number]): boolean => seen.containing(attributes).length === 0;
  for (const item of measured) seen.add(item);
  const unmeasured = references.filter(isUnseen);
  for (const item of withSoftware) seen.add(item);
  const unseen = new Map<string, UnseenEnvironment>();
  for (const { attributes, place } of [...unmeasured, ...inapplicable, ...softwareLinks.filter(isUnseen)]) {
    const environment = describeEnvironment(attributes);
    if (!unseen.has(environment)) unseen.set(environment, { environment, ...place });
  }
  return [...unseen.values()];
}

/** One manifest often covers several kinds of device, so this is no fault unless the caller says so. */
export function reportNotSeen(
  [first, ...others]: readonly UnseenEnvironment[],
  complete: boolean,
  file: string,
  report: Report,
): void {
  if (!first) return;
  const more = others.length > 0 ? `, nor about ${others.length} more of their environments` : "";
  const fact = `the evidence says nothing about ${first.environment}, which the manifests describe${more}`;
  if (complete) {
    const fix = "take evidence of the whole device, or give only the manifests that are about it";
    report.error("not-seen", `${fact}; ${fix}`, { file });
  } else report.notice("not-seen", `${fact}; pass --complete to fail on that`, { file });
}
