import type { CborReader } from "../cbor/reader.js";
import { Major } from "../cbor/value.js";
import { type CorimkitError, failure } from "../core/findings.js";
import { type CoseMessage, readCoseMessage } from "../formats/corim/cose-message.js";
import { profileName } from "../formats/corim/profile.js";
import { type Document, describeDocument, identify, isContainer } from "../formats/document.js";
import { valuesByKey } from "../formats/kinds.js";
import { type ReadOptions, readingContext } from "../formats/tags.js";
import { type Context, scratchContext } from "../schema/context.js";
import { type ConciseEvidence, conciseEvidence, evidenceProfile } from "./concise/concise-evidence.js";
import { checkPsaToken } from "./psa/rules.js";
import { type PsaClaims, type PsaForm, psaForms } from "./psa/token.js";

export interface ReadConciseEvidence {
  readonly kind: "concise-evidence";
  readonly model: ConciseEvidence;
  /** Empty text for one that has no readable name. */
  readonly profile?: string;
  readonly context: Context;
}

export interface ReadPsaToken {
  readonly kind: "psa-token";
  readonly model: PsaClaims;
  readonly profile?: string;
  readonly form: PsaForm;
  readonly message: CoseMessage;
}

export type Evidence = ReadConciseEvidence | ReadPsaToken;

const COSE_MAC0_TAG = 17;
const otherEvidence: Record<number, string> = {
  [COSE_MAC0_TAG]: "a COSE_Mac0 message, whose secret key no CoRIM holds",
  61: "a CWT in tag 61, which a PSA token does not have",
  399: "an Arm CCA token",
  570: "an SPDM table of contents",
};

/** Nothing is returned for a document of another kind, or where its CBOR cannot be read. */
export function readEvidence(document: Document, file: string, options: ReadOptions): Evidence | undefined {
  if (isConciseEvidence(document)) return readConciseEvidence(document, file, options);
  const form = document.severalSigners ? undefined : psaFormOf(payloadOf(document)?.reader);
  if (!form) return undefined;
  const context = readingContext(file, options);
  const message = readCoseMessage(document, context);
  if (!message?.payload || !context.admit(message.payload, document.depth + 1)) return undefined;
  const model = form.claims.read(message.payload.fork(), context);
  checkPsaToken(document, message.payload.fork(), model, form, context);
  const profile = typeof model["eat-profile"] === "string" ? model["eat-profile"] : undefined;
  return { kind: "psa-token", model, profile, form, message };
}

function readConciseEvidence({ reader }: Document, file: string, options: ReadOptions): Evidence {
  // The profile says what other keys mean, so it is needed before the map is read.
  const item = reader.major === Major.map && valuesByKey(reader).get(conciseEvidence.fields.profile.key);
  const profile = item ? (profileName(evidenceProfile.read(item, scratchContext())) ?? "") : undefined;
  const context = readingContext(file, { ...options, profiles: profile === undefined ? [] : [profile] });
  context.offset = reader.offset;
  return { kind: "concise-evidence", model: conciseEvidence.read(reader.fork(), context), profile, context };
}

/** Its media type lets it travel without tag 571. */
function isConciseEvidence({ kind, contradictory, reader }: Document): boolean {
  if (kind || contradictory || reader.major !== Major.map) return kind === "evidence";
  const triples = valuesByKey(reader).get(conciseEvidence.fields["ev-triples"].key);
  const lists = triples?.major === Major.map ? valuesByKey(triples) : undefined;
  return [0, 1, 4, 5].some((key) => lists?.get(key)?.major === Major.array);
}

/** A first look into a COSE message, with or without its tag. */
function payloadOf({ kind = "cose", contradictory, reader, depth }: Document): Document | undefined {
  const parts = kind === "cose" && !contradictory && reader.major === Major.array ? reader.children(5) : [];
  const payload = parts.length === 4 && parts[2]?.major === Major.bytes ? parts[2].embedded() : undefined;
  return payload && isContainer(payload) ? identify(payload, scratchContext(), depth + 1) : undefined;
}

function psaFormOf(claims: CborReader | undefined): PsaForm | undefined {
  if (claims?.major !== Major.map) return undefined;
  const values = valuesByKey(claims);
  return psaForms.find(({ marks }) => marks.some((key) => values.has(key)));
}

/** Names a document that `readEvidence` does not take. */
export function describeOtherEvidence(document: Document): string {
  if (psaFormOf(document.reader)) return "the claims of a PSA token, without its signature";
  const payload = payloadOf(document);
  if (payload && isConciseEvidence(payload)) {
    return "concise evidence in a COSE message, whose signature cannot be checked here";
  }
  return otherEvidence[document.reader.tag ?? -1] ?? describeDocument(document);
}

export function unknownEvidence(found: string, file: string): CorimkitError {
  const needed = "TCG concise evidence or a PSA token is needed here";
  return failure("wrong-kind", `this is evidence of an unknown kind: it is ${found}; ${needed}`, { file });
}
