import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import type { CoseMessage } from "../../formats/corim/cose-message.js";
import type { Document } from "../../formats/document.js";
import type { CarriedToken } from "./stamp.js";

/** The label of `3161-ctt` (RFC 9921). `3161-ttc` dates only the payload, so it says nothing of a signature. */
export const CTT_LABEL = 270;

/** The `signature` or `signatures` field with its CBOR head, as the file has it (RFC 9921, section 3.1). */
export function stampedField({ reader }: Document): Uint8Array {
  return (reader.children(4)[3] as CborReader).encoded().bytes;
}

export function tokensInCose(document: Document, message: CoseMessage, file: string): CarriedToken[] {
  const item = message.unprotected.get(CTT_LABEL)?.fork();
  if (!item) return [];
  const place = { file, offset: item.offset };
  const token = item.major === Major.bytes ? item.bytes() : undefined;
  return [{ token, covered: [stampedField(document)], place }];
}
