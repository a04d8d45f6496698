import { Major } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import type { Document } from "../../formats/document.js";
import { valuesByKey } from "../../formats/kinds.js";
import { payloadOf } from "../cose-payload.js";
import type { EvidenceFormat } from "../format.js";
import { ccaMatching, claimsOf, DEBUG_STATE, lifecycleOf } from "./claims.js";
import { describeLifecycle, sectionsOf } from "./describe.js";
import { type CcaToken, collectionMembers, readToken } from "./read.js";
import { collectionTags, PLATFORM_TOKEN, platformClaims, realmClaims } from "./token.js";

export const ccaFormat: EvidenceFormat<CcaToken> = {
  name: "cca-token",
  description: "an Arm CCA token",
  noun: "the token",
  matching: ccaMatching,
  recognises: ({ document }) => document !== undefined && (isCollection(document) || isOneHalf(document)),
  describeNearMiss: ({ document }) =>
    document && collectionMembers(document).has("pat")
      ? 'a key attestation of Parsec, which has the platform\'s token under "pat"'
      : undefined,
  read({ document, file }, options) {
    if (document && isCollection(document)) return readToken(document, file, options);
    const message =
      "this is one half of an Arm CCA token; give the whole, with the platform's and the realm's";
    throw failure("wrong-kind", message, { file });
  },
  inspect: (token) => ({
    kind: "cca-token",
    description: "an Arm CCA attestation token",
    sections: sectionsOf(token),
  }),
  // Code for signatures is loaded only when it is needed.
  authenticate: async (token, trust) => (await import("./signatures.js")).authenticateToken(token, trust),
  nonce: ({ realm }) => ({
    field: "the realm's challenge",
    value: realm.claims["cca-realm-challenge"],
    padded: true,
  }),
  check: (token, file, report) => ({ lifecycle: checkLifecycle(token, file, report) }),
  claims: claimsOf,
  explain: (_, { environment, differences }) =>
    !environment.instance && differences.some(({ field }) => field === "environment class")
      ? ["a realm's class is its initial measurement (RIM), so the RIM differs"]
      : [],
};

function isCollection(document: Document): boolean {
  if (document.kind) return false;
  const { tag } = document.reader;
  return tag === undefined ? collectionMembers(document).has(PLATFORM_TOKEN) : collectionTags.includes(tag);
}

/** A platform token on its own would otherwise pass for a faulty PSA token. */
function isOneHalf(document: Document): boolean {
  const payload = payloadOf(document)?.reader;
  const claims = payload?.major === Major.map ? valuesByKey(payload) : undefined;
  const marks = [
    platformClaims.fields["cca-platform-hash-algo-id"],
    realmClaims.fields["cca-realm-initial-measurement"],
  ];
  return marks.some(({ key }) => claims?.has(key));
}

function checkLifecycle(token: CcaToken, file: string, report: Report): string {
  const state = lifecycleOf(token);
  if (state !== "secured" && state !== DEBUG_STATE) {
    const message = `the platform's lifecycle is ${describeLifecycle(token)}, so no verifier may trust this token; take one from a secured platform`;
    report.error("no-match", message, { file, path: "platform.cca-platform-lifecycle" });
  }
  return state;
}
