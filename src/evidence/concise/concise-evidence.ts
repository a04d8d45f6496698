import { Major } from "../../cbor/value.js";
import { cryptoKey } from "../../formats/comid/crypto-key.js";
import { environment } from "../../formats/comid/environment.js";
import { measurement } from "../../formats/comid/measurement.js";
import { keyTriple } from "../../formats/comid/triples.js";
import { oid } from "../../formats/common/oid.js";
import { tagId } from "../../formats/common/tag-id.js";
import { uuid } from "../../formats/common/uuid.js";
import { profile } from "../../formats/corim/profile.js";
import { evidenceEntry } from "../../formats/coswid/resources.js";
import { optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { record } from "../../schema/record.js";
import { nonEmpty } from "../../schema/rules.js";
import type { Infer } from "../../schema/schema.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";

// TCG DICE Concise Evidence Binding for SPDM, under the names that Veraison's JSON gives its fields.

/** evidence-triple-record */
const evidenceTriple = record({
  environment: required(0, environment),
  measurements: required(1, list(measurement)),
});

/** ev-coswid-evidence-map */
const coswidEvidence = map({
  tagId: optional(0, tagId),
  evidence: required(1, evidenceEntry),
  "authorized-by": optional(2, list(cryptoKey)),
});

/** ev-coswid-triple-record */
const coswidTriple = record({
  environment: required(0, environment),
  "coswid-evidence": required(1, list(coswidEvidence)),
});

/** ev-triples-map. Dependencies (2) and memberships (3) stay under `extensions`, since nothing appraises them. */
const evidenceTriples = nonEmpty(
  map(
    {
      "evidence-triples": optional(0, list(evidenceTriple)),
      "identity-triples": optional(1, list(keyTriple)),
      "coswid-triples": optional(4, list(coswidTriple)),
      "attestkey-triples": optional(5, list(keyTriple)),
    },
    { extensible: true },
  ),
);

/** Veraison writes the profile as EAT does, without a tag. */
export const evidenceProfile: typeof profile = {
  ...profile,
  read(reader, context) {
    if (reader.major === Major.text) return { type: "uri", value: reader.text() };
    if (reader.major === Major.bytes) return { type: "oid", value: oid.read(reader, context) };
    return profile.read(reader, context);
  },
};

/** concise-evidence-map */
export const conciseEvidence = map(
  {
    "ev-triples": required(0, evidenceTriples),
    "evidence-id": optional(1, typeChoice({ uuid: alternative(37, uuid) })),
    profile: optional(2, evidenceProfile),
  },
  { extensible: true },
);
export type ConciseEvidence = Infer<typeof conciseEvidence>;
