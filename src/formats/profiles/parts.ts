import type { Comid } from "../comid/comid.js";
import type { Environment } from "../comid/environment.js";
import type { Measurement } from "../comid/measurement.js";
import { softwareRelationsOf } from "./arm/psa.js";
import { recordsIn, triplesOf } from "./profile.js";
import type { Site } from "./site.js";

// Finds the environments and measurements in every kind of triple, for migrations and for the scope of a CoTS store.

/** The records that have an environment and its measurements. */
function valueTriplesOf(
  comid: Comid,
  tag: Site,
): [{ environment: Environment; measurements: Measurement[] }, Site][] {
  return [
    ...triplesOf(comid, "reference-values", tag),
    ...triplesOf(comid, "endorsed-values", tag),
    ...triplesOf(comid, "conditional-endorsements", tag).flatMap(([triple, site]) =>
      (["conditions", "endorsements"] as const).flatMap((part) => recordsIn(triple[part], site.at(part))),
    ),
    ...triplesOf(comid, "conditional-endorsement-series", tag).map(
      ([{ condition }, site]): [typeof condition, Site] => [condition, site.at("condition")],
    ),
  ];
}

export function environmentsOf(comid: Comid, tag: Site): Environment[] {
  const { triples } = comid;
  const subjects: [{ environment: Environment }, Site][] = [
    ...valueTriplesOf(comid, tag),
    ...triplesOf(comid, "dev-identity-keys", tag),
    ...triplesOf(comid, "attester-verification-keys", tag),
    ...triplesOf(comid, "coswid-triples", tag),
    ...softwareRelationsOf(comid, tag),
  ];
  return [
    ...subjects.map(([{ environment }]) => environment),
    ...(triples["dependency-triples"] ?? []).flatMap((triple) => [triple["domain-id"], ...triple.trustees]),
    ...(triples["membership-triples"] ?? []).flatMap((triple) => [triple["domain-id"], ...triple.members]),
  ];
}

export function measurementsOf(comid: Comid, tag: Site): [Measurement, Site][] {
  return [
    ...valueTriplesOf(comid, tag).flatMap(([{ measurements }, site]) =>
      recordsIn(measurements, site.at("measurements")),
    ),
    ...triplesOf(comid, "conditional-endorsement-series", tag)
      .flatMap(([{ series }, site]) => recordsIn(series, site.at("series")))
      .flatMap(([entry, site]) =>
        (["selection", "addition"] as const).flatMap((part) => recordsIn(entry[part], site.at(part))),
      ),
    ...softwareRelationsOf(comid, tag).flatMap(([{ relation }, site]) =>
      (["new", "old"] as const).map((part): [Measurement, Site] => [
        relation[part],
        site.at("relation", part),
      ]),
    ),
  ];
}
