import { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { profileName } from "../../formats/corim/profile.js";
import type { Document } from "../../formats/document.js";
import { kindNames, valuesByKey } from "../../formats/kinds.js";
import { profileWithId } from "../../formats/profiles/registry.js";
import { type ReadOptions, readingContext } from "../../formats/tags.js";
import { type Context, scratchContext } from "../../schema/context.js";
import { notationOf } from "../../schema/item.js";
import type { EvidenceClaims } from "../claims.js";
import { payloadOf } from "../cose-payload.js";
import type { EvidenceFormat, ParsedEvidence } from "../format.js";
import { type ConciseEvidence, conciseEvidence, evidenceProfile } from "./concise-evidence.js";

interface ReadConciseEvidence extends ParsedEvidence {
  readonly model: ConciseEvidence;
  readonly context: Context;
}

export const conciseFormat: EvidenceFormat<ReadConciseEvidence> = {
  name: "concise-evidence",
  description: "TCG concise evidence",
  noun: "concise evidence",
  needsNoSignature: true,
  recognises: ({ document }) => isConciseEvidence(document),
  describeNearMiss: ({ document }) =>
    document && isConciseEvidence(payloadOf(document))
      ? "concise evidence in a COSE message, whose signature cannot be checked here"
      : undefined,
  read: ({ document, file }, options) => document && read(document, file, options),
  inspect: () => ({ kind: "evidence", description: kindNames.evidence }),
  authenticate: async () => ({
    signature: "none",
    unproven: "concise evidence has no signature to check; leave --attester-key and --attester-anchors out",
    authority: [],
    notChecked: ["who made the evidence: it is not signed"],
  }),
  check({ model }, file, report) {
    warnOfOtherTriples(model, file, report);
    return {};
  },
  claims,
  reasonsOfServer: async () => [
    "it has no scheme for concise evidence; leave out the target to appraise by the draft alone",
  ],
};

/** Its media type lets it travel without tag 571. */
function isConciseEvidence(document: Document | undefined): boolean {
  if (!document) return false;
  const { kind, contradictory, reader } = document;
  if (kind || contradictory || reader.major !== Major.map) return kind === "evidence";
  const triples = valuesByKey(reader).get(conciseEvidence.fields["ev-triples"].key);
  const lists = triples?.major === Major.map ? valuesByKey(triples) : undefined;
  return [0, 1, 4, 5].some((key) => lists?.get(key)?.major === Major.array);
}

function read({ reader }: Document, file: string, options: ReadOptions): ReadConciseEvidence {
  // The profile says what other keys mean, so it is needed before the map is read.
  const item = reader.major === Major.map && valuesByKey(reader).get(conciseEvidence.fields.profile.key);
  const profile = item ? (profileName(evidenceProfile.read(item, scratchContext())) ?? "") : undefined;
  const context = readingContext(file, { ...options, profiles: profile === undefined ? [] : [profile] });
  context.offset = reader.offset;
  const isKnown = profile === undefined || profileWithId(profile, options.report) !== undefined;
  const defect = isKnown ? undefined : `the evidence's profile ${quote(profile)} is not known`;
  return {
    model: conciseEvidence.read(reader.fork(), context),
    profile,
    defect,
    hasUnknownProfile: !isKnown,
    context,
  };
}

function claims({ model, profile, context }: ReadConciseEvidence): EvidenceClaims {
  const triples = model["ev-triples"];
  return {
    profile,
    triples: triples["evidence-triples"] ?? [],
    identityKeys: triples["identity-triples"],
    attestationKeys: triples["attestkey-triples"],
    software: triples["coswid-triples"]?.map(({ environment, "coswid-evidence": found }) => ({
      environment,
      found,
      context,
    })),
  };
}

const otherTriples = new Map<unknown, string>([
  [2, "dependency triples"],
  [3, "membership triples"],
]);

function warnOfOtherTriples(evidence: ConciseEvidence, file: string, report: Report): void {
  for (const { key } of evidence["ev-triples"].extensions ?? []) {
    const kind =
      otherTriples.get(new CborReader(key.bytes).value()) ??
      `triples under the unknown key ${notationOf(key)}`;
    report.warning("not-appraised", `the evidence has ${kind}, which were not appraised`, {
      file,
      path: "ev-triples",
    });
  }
}
