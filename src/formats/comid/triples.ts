import type { Feature } from "../../schema/dialect.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { anyNumberOf, bulkList, list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { record } from "../../schema/record.js";
import { checked, nonEmpty, usesWhen } from "../../schema/rules.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { tagId } from "../common/tag-id.js";
import { cryptoKey } from "./crypto-key.js";
import { checkAcyclic, hasRepeats } from "./domain-graph.js";
import { environment } from "./environment.js";
import { measuredElement, measurement } from "./measurement.js";
import { verificationKey } from "./verification-key.js";

/** reference-triple-record, endorsed-triple-record and stateful-environment-record */
export const valueTriple = titled(
  "value triple",
  "An environment and its measurements.",
  record({
    environment: required(0, environment),
    measurements: required(1, bulkList(measurement), { aliases: ["measurement"] }),
  }),
);

/** identity-triple-record and attest-key-triple-record */
export const keyTriple = titled(
  "key triple",
  "An environment and its keys.",
  record({
    environment: required(0, environment),
    "verification-keys": required(1, list(verificationKey)),
    conditions: optional(
      2,
      nonEmpty(
        map({
          mkey: optional(0, measuredElement),
          "authorized-by": optional(1, list(cryptoKey)),
        }),
      ),
    ),
  }),
);

export const repeatedTrustee: Feature = { name: "trustee that is listed twice" };

const trustDependencyTriple = record({
  "domain-id": required(0, environment),
  trustees: required(1, usesWhen(list(environment), repeatedTrustee, hasRepeats)),
});

const domainMembershipTriple = record({
  "domain-id": required(0, environment),
  members: required(1, list(environment)),
});

const trustDependencies = checked(list(trustDependencyTriple), (values, context) =>
  checkAcyclic(
    values.map((triple) => [triple["domain-id"], triple.trustees]),
    "trust dependencies",
    context,
  ),
);

const domainMemberships = checked(list(domainMembershipTriple), (values, context) =>
  checkAcyclic(
    values.map((triple) => [triple["domain-id"], triple.members]),
    "memberships",
    context,
  ),
);

const coswidTriple = record({
  environment: required(0, environment),
  "tag-ids": required(1, list(tagId)),
});

export const conditionOnEnvironmentAlone: Feature = { name: "series condition without measurements" };

const conditionMeasurements = usesWhen(
  anyNumberOf(measurement),
  conditionOnEnvironmentAlone,
  ({ length }) => length === 0,
);

export const commonCondition = record({
  environment: required(0, environment),
  measurements: defaulted(1, conditionMeasurements, () => [], { aliases: ["measurement"] }),
  "authorized-by": optional(2, list(cryptoKey)),
});

const conditionalSeriesRecord = record({
  selection: required(0, list(measurement)),
  addition: required(1, list(measurement)),
});

export const conditionalEndorsementSeriesTriple = titled(
  "series triple",
  "Where the condition holds, the first entry whose selection matches adds its values.",
  record({
    condition: required(0, commonCondition),
    series: required(1, list(conditionalSeriesRecord)),
  }),
);

const conditionalEndorsementTriple = titled(
  "conditional endorsement",
  "Endorsements that apply when all the conditions match.",
  record({
    conditions: required(0, list(valueTriple)),
    endorsements: required(1, list(valueTriple)),
  }),
);

/** triples-map */
export const triples = titled(
  "triples",
  "What the tag states. It needs at least one key.",
  nonEmpty(
    map(
      {
        "reference-values": optional(0, bulkList(valueTriple), {
          omitEmpty: true,
          about: "What evidence must match.",
        }),
        "endorsed-values": optional(1, bulkList(valueTriple), {
          omitEmpty: true,
          about: "What is true of an environment that matched.",
        }),
        "dev-identity-keys": optional(2, list(keyTriple), { about: "Keys that identify a device." }),
        "attester-verification-keys": optional(3, list(keyTriple), { about: "Keys that sign its evidence." }),
        "dependency-triples": optional(4, trustDependencies, { about: "Which domains rely on which." }),
        "membership-triples": optional(5, domainMemberships, { about: "Which domains are parts of which." }),
        "coswid-triples": optional(6, list(coswidTriple), {
          about: "The CoSWIDs that describe an environment.",
        }),
        "conditional-endorsement-series": optional(8, list(conditionalEndorsementSeriesTriple)),
        "conditional-endorsements": optional(10, list(conditionalEndorsementTriple)),
      },
      { socket: "triples" },
    ),
  ),
);
export type ValueTriple = Infer<typeof valueTriple>;
export type KeyTriple = Infer<typeof keyTriple>;
