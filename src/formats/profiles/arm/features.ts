// The parts of Arm's profiles that some generations of readers do not know. Every command loads these, and no rules.
import type { Feature } from "../../../schema/dialect.js";
import { enumeration } from "../../../schema/enumeration.js";
import { named, optional, required } from "../../../schema/fields.js";
import { list } from "../../../schema/list.js";
import { record } from "../../../schema/record.js";
import { bool } from "../../../schema/scalars.js";
import type { Infer } from "../../../schema/schema.js";
import { titled } from "../../../schema/shape.js";
import { environment } from "../../comid/environment.js";
import { measurement } from "../../comid/measurement.js";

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
