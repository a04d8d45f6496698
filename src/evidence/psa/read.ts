import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { quote } from "../../core/printable.js";
import { type CoseMessage, readCoseMessage } from "../../formats/corim/cose-message.js";
import type { Document } from "../../formats/document.js";
import { valuesByKey } from "../../formats/kinds.js";
import { type ReadOptions, readingContext } from "../../formats/tags.js";
import { payloadOf } from "../cose-payload.js";
import type { ParsedEvidence } from "../format.js";
import { checkPsaToken } from "./rules.js";
import { type PsaClaims, type PsaForm, psaForms } from "./token.js";

export interface ReadPsaToken extends ParsedEvidence {
  readonly model: PsaClaims;
  readonly form: PsaForm;
  readonly message: CoseMessage;
}

export function formOfToken(document: Document | undefined): PsaForm | undefined {
  return !document || document.severalSigners ? undefined : formOfClaims(payloadOf(document)?.reader);
}

export function formOfClaims(claims: CborReader | undefined): PsaForm | undefined {
  if (claims?.major !== Major.map) return undefined;
  const values = valuesByKey(claims);
  return psaForms.find(({ marks }) => marks.some((key) => values.has(key)));
}

export function readToken(document: Document, file: string, options: ReadOptions): ReadPsaToken | undefined {
  const form = formOfToken(document);
  if (!form) return undefined;
  const context = readingContext(file, options);
  const message = readCoseMessage(document, context);
  if (!message?.payload || !context.admit(message.payload, document.depth + 1)) return undefined;
  const model = form.claims.read(message.payload.fork(), context);
  checkPsaToken(document, message.payload.fork(), model, form, context);
  const profile = typeof model["eat-profile"] === "string" ? model["eat-profile"] : undefined;
  const defect = profileDefect(profile, form);
  return {
    model,
    profile,
    defect,
    hasUnknownProfile: defect !== undefined && profile !== undefined,
    form,
    message,
  };
}

function profileDefect(profile: string | undefined, form: PsaForm): string | undefined {
  if (form.profiles.includes(profile)) return undefined;
  return profile === undefined
    ? "the token names no profile"
    : `the evidence's profile ${quote(profile)} is not known`;
}
