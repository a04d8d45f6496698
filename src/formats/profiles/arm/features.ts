// The parts of Arm's profiles that some generations of readers do not know. Every command loads these, and no rules.
import type { Feature } from "../../../schema/dialect.js";
import { enumeration } from "../../../schema/enumeration.js";
import { named, optional, required } from "../../../schema/fields.js";
import { list } from "../../../schema/list.js";
import { record } from "../../../schema/record.js";
import { bool } from "../../../schema/scalars.js";
import type { Infer } from "../../../schema/schema.js";
import { titled } from "../../../schema/shape.js";
import { classId, environment } from "../../comid/environment.js";
import { measuredElement, measurement, measurementValues } from "../../comid/measurement.js";
import { maskBeside, type ProfileFeature } from "../../generations/profile-feature.js";

export const componentVersion: Feature = { name: "version of a CCA software component" };
export const maskedConfiguration: Feature = { name: "masked CCA platform configuration" };
export const secondRealmDigest: Feature = { name: "second digest of a realm's measurement" };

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

export type SoftwareRelation = Infer<typeof softwareRelationTriple>;

export const RELATIONS = "psa-swrel-triples";
export const softwareRelations = named({ [RELATIONS]: optional(50, list(softwareRelationTriple)) })[
  RELATIONS
];

/** The types that the profiles of 2021 added to the draft's choices. Those of 2025 use the draft's own. */
export const typesOf2021: readonly Feature[] = [
  classId.types["psa.impl-id"],
  measuredElement.types["psa.refval-id"],
  measuredElement.types["cca.platform-config-id"],
];

/** The cautions are for Veraison's library at 7ca6407. */
export const armFeatures: readonly ProfileFeature[] = [
  ...typesOf2021.map((feature): ProfileFeature => ({ feature, unknownTo: ["ietf", "veraison-2608"] })),
  { feature: softwareRelations, unknownTo: ["veraison-2608", "veraison-2511", "cocli-1.0"] },
  { feature: measurementValues.fields["psa-cert-num"], unknownTo: ["veraison-2511", "cocli-1.0"] },
  {
    feature: componentVersion,
    unknownTo: ["veraison-2608"],
    advice: "leave it out",
    caution: "Veraison refuses a version on a CCA software component; for it, leave this out",
  },
  {
    feature: maskedConfiguration,
    caution: `Veraison refuses a configuration of type "masked"; for it, ${maskBeside}`,
  },
  {
    feature: secondRealmDigest,
    unknownTo: ["veraison-2608"],
    advice: "keep the one that the realm reports",
    caution: "Veraison refuses a second digest here; for it, keep the one that the realm reports",
  },
];
