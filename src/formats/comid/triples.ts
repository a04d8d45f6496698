import { defaulted, optional, required } from "../../schema/fields.js";
import { anyNumberOf, bulkList, list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { record } from "../../schema/record.js";
import { nonEmpty } from "../../schema/rules.js";
import { tagId } from "../common/tag-id.js";
import { cryptoKey } from "./crypto-key.js";
import { environment } from "./environment.js";
import { measuredElement, measurement } from "./measurement.js";
import { verificationKey } from "./verification-key.js";

/** reference-triple-record, endorsed-triple-record and stateful-environment-record */
const valueTriple = record({
  environment: required(0, environment),
  measurements: required(1, bulkList(measurement), { aliases: ["measurement"] }),
});

/** identity-triple-record and attest-key-triple-record */
export const keyTriple = record({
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
});

const trustDependencyTriple = record({
  "domain-id": required(0, environment),
  trustees: required(1, list(environment)),
});

const domainMembershipTriple = record({
  "domain-id": required(0, environment),
  members: required(1, list(environment)),
});

const coswidTriple = record({
  environment: required(0, environment),
  "tag-ids": required(1, list(tagId)),
});

const commonCondition = record({
  environment: required(0, environment),
  measurements: defaulted(1, anyNumberOf(measurement), () => []),
  "authorized-by": optional(2, list(cryptoKey)),
});

const conditionalSeriesRecord = record({
  selection: required(0, list(measurement)),
  addition: required(1, list(measurement)),
});

const conditionalEndorsementSeriesTriple = record({
  condition: required(0, commonCondition),
  series: required(1, list(conditionalSeriesRecord)),
});

const conditionalEndorsementTriple = record({
  conditions: required(0, list(valueTriple)),
  endorsements: required(1, list(valueTriple)),
});

/** triples-map */
export const triples = nonEmpty(
  map(
    {
      "reference-values": optional(0, bulkList(valueTriple), { omitEmpty: true }),
      "endorsed-values": optional(1, bulkList(valueTriple), { omitEmpty: true }),
      "dev-identity-keys": optional(2, list(keyTriple)),
      "attester-verification-keys": optional(3, list(keyTriple)),
      "dependency-triples": optional(4, list(trustDependencyTriple)),
      "membership-triples": optional(5, list(domainMembershipTriple)),
      "coswid-triples": optional(6, list(coswidTriple)),
      "conditional-endorsement-series": optional(8, list(conditionalEndorsementSeriesTriple)),
      "conditional-endorsements": optional(10, list(conditionalEndorsementTriple)),
    },
    { extensible: true },
  ),
);
