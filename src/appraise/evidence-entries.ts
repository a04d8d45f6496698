import type { Report } from "../core/report.js";
import type { EvidenceClaims, Matching } from "../evidence/claims.js";
import { cryptoKey } from "../formats/comid/crypto-key.js";
import { environment } from "../formats/comid/environment.js";
import { measurement } from "../formats/comid/measurement.js";
import { profileWithId } from "../formats/profiles/registry.js";
import { printItem } from "../schema/item.js";
import { Acs } from "./acs.js";
import type { AcsEntry } from "./appraisal.js";
import { attributesOf, type Entry, type Origin, statedElementOf } from "./claims.js";
import { mergeEvidence } from "./merge.js";
import type { ManifestSource } from "./sources.js";
import { componentKeyUnder } from "./staging.js";

/** Phase 2: the ACS starts with the evidence. */
export function acsOf(
  claims: EvidenceClaims,
  origin: Origin,
  matching: Matching,
  sources: readonly ManifestSource[],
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

export function printEntry(entry: Entry): AcsEntry {
  const { cmtype, elements, origin } = entry;
  return {
    cmtype,
    environment: printItem(environment, entry.environment),
    measurements: elements.map((element) => printItem(measurement, element.measurement)),
    authority: origin.authority.map((key) => printItem(cryptoKey, key)),
    ...(origin.profile !== undefined && { profile: origin.profile }),
  };
}
