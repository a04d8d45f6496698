import { Encoded } from "../../../cbor/value.js";
import type { Comid } from "../../comid/comid.js";
import type { ValueTriple } from "../../comid/triples.js";
import { ofType } from "../../common/of-type.js";
import { type Profile, recordsIn, soundItems, type TripleWording, triplesOf } from "../profile.js";
import type { Site } from "../site.js";
import { RELATIONS, type SoftwareRelation, softwareRelations } from "./features.js";
import {
  checkAttestationKeys,
  checkPlatformIds,
  checkRefvalComponent,
  checkSoftwareComponent,
  conventionsOf2021,
  wrongKey,
  type Year,
} from "./platform.js";

export const PSA_COMPONENT = "psa.software-component";

function checkComponents({ environment, measurements }: ValueTriple, year: Year, triple: Site): void {
  checkPlatformIds(environment, year, triple);
  for (const [component, site] of soundItems(measurements, triple.at("measurements"))) {
    if (year === 2021) {
      if (ofType(component.key, "psa.refval-id")) checkRefvalComponent(component, site);
      else wrongKey('of type "psa.refval-id"', site);
    } else if (ofType(component.key, "string") === PSA_COMPONENT) checkSoftwareComponent(component, site);
    else wrongKey(`the text "${PSA_COMPONENT}"`, site);
  }
}

function checkComid(comid: Comid, year: Year, tag: Site): void {
  for (const [triple, site] of triplesOf(comid, "reference-values", tag)) checkComponents(triple, year, site);
  checkAttestationKeys(comid, year, tag);
  for (const [{ conditions, endorsements }, site] of triplesOf(comid, "conditional-endorsements", tag)) {
    const certifications = soundItems(endorsements, site.at("endorsements")).filter(([{ measurements }]) =>
      measurements.some(({ value }) => value["psa-cert-num"]),
    );
    if (certifications.length === 0) continue;
    for (const [condition, inner] of recordsIn(conditions, site.at("conditions")))
      checkComponents(condition, year, inner);
    for (const [{ environment }, inner] of certifications) checkPlatformIds(environment, year, inner);
  }
  for (const [{ environment }, site] of softwareRelationsOf(comid, tag))
    checkPlatformIds(environment, year, site);
}

const fields = { triples: [softwareRelations] };

export function softwareRelationsOf({ triples }: Comid, tag: Site): [SoftwareRelation, Site][] {
  const relations = (triples as { [RELATIONS]?: SoftwareRelation[] } | undefined)?.[RELATIONS];
  return recordsIn(relations, tag.at("triples", RELATIONS));
}

function wordRelation({ environment, relation }: SoftwareRelation): TripleWording | undefined {
  if (relation instanceof Encoded) return undefined;
  const { new: measurement, old, ...rest } = relation;
  return { environment, measurement, details: { relation: rest }, related: { old: [old] } };
}

export const psa2021: Profile = {
  ...conventionsOf2021,
  name: "PSA (2021)",
  ids: ["http://arm.com/psa/iot/1"],
  fields,
  checkComid: (comid, site) => checkComid(comid, 2021, site),
  componentKey: PSA_COMPONENT,
};

export const psa2025: Profile = {
  name: "PSA (2025)",
  ids: ["tag:arm.com,2025:psa#1.0.0"],
  fields,
  checkComid: (comid, site) => checkComid(comid, 2025, site),
  componentKey: PSA_COMPONENT,
  comparisons: { "psa-cert-num": "equal" },
  wording: { triples: { [RELATIONS]: wordRelation } },
};
