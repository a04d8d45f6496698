import { enumeration } from "../../schema/enumeration.js";
import { named, optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { record } from "../../schema/record.js";
import { bool } from "../../schema/scalars.js";
import { titled } from "../../schema/shape.js";
import type { Comid } from "../comid/comid.js";
import { environment } from "../comid/environment.js";
import { measurement } from "../comid/measurement.js";
import type { ValueTriple } from "../comid/triples.js";
import {
  checkAttestationKeys,
  checkImplementationId,
  checkRefvalComponent,
  checkSoftwareComponent,
  ofType,
  wrongKey,
  type Year,
} from "./arm.js";
import { type Profile, soundTriples } from "./profile.js";
import type { Site } from "./site.js";

export const PSA_COMPONENT = "psa.software-component";

function checkComponents({ environment, measurements }: ValueTriple, year: Year, triple: Site): void {
  checkImplementationId(environment, year, triple);
  for (const [index, component] of measurements.entries()) {
    const site = triple.at("measurements", index);
    if (year === 2021) {
      if (ofType(component.key, "psa.refval-id")) checkRefvalComponent(component, site);
      else wrongKey('of type "psa.refval-id"', site);
    } else if (ofType(component.key, "string") === PSA_COMPONENT) checkSoftwareComponent(component, site);
    else wrongKey(`the text "${PSA_COMPONENT}"`, site);
  }
}

function checkComid(comid: Comid, year: Year, tag: Site): void {
  for (const [triple, site] of soundTriples(comid, "reference-values", tag))
    checkComponents(triple, year, site);
  checkAttestationKeys(comid, year, tag);
  for (const [{ conditions, endorsements }, site] of soundTriples(comid, "conditional-endorsements", tag)) {
    const certifies = endorsements.some(({ measurements }) =>
      measurements.some(({ value }) => value["psa-cert-num"]),
    );
    if (!certifies) continue;
    for (const [index, condition] of conditions.entries()) {
      checkComponents(condition, year, site.at("conditions", index));
    }
  }
}

const softwareRelationTriple = titled(
  "PSA software relation",
  "That one software component updates or patches another.",
  record({
    environment: required(0, environment),
    relation: required(
      1,
      record({
        new: required(0, measurement),
        rel: required(
          1,
          record({
            type: required(0, enumeration({ updates: 1, patches: 2 })),
            "security-critical": required(1, bool),
          }),
        ),
        old: required(2, measurement),
      }),
    ),
  }),
);

export const psa2021: Profile = {
  name: "PSA (2021)",
  ids: ["http://arm.com/psa/iot/1"],
  checkComid: (comid, site) => checkComid(comid, 2021, site),
};

export const psa2025: Profile = {
  name: "PSA (2025)",
  ids: ["tag:arm.com,2025:psa#1.0.0"],
  fields: {
    triples: Object.values(named({ "psa-swrel-triples": optional(50, list(softwareRelationTriple)) })),
  },
  checkComid: (comid, site) => checkComid(comid, 2025, site),
};
