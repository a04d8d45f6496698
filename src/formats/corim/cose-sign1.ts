import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import type { Context } from "../../schema/context.js";
import type { Document } from "../document.js";
import { valuesByKey } from "../kinds.js";

/** COSE header labels (RFC 9052, 9360 and 9597, and the CoRIM draft). */
export const Label = {
  alg: 1,
  crit: 2,
  contentType: 3,
  kid: 4,
  corimMeta: 8,
  cwtClaims: 15,
  x5chain: 33,
  payloadHashAlg: 258,
} as const;

export const CORIM_CONTENT_TYPE = "application/rim+cbor";

/** A cursor at the value of each label. Fork it before reading. */
export type Header = ReadonlyMap<unknown, CborReader>;

/** The parts of a COSE_Sign1 message, as the bytes that were signed. */
export interface CoseSign1 {
  readonly protectedBytes: Uint8Array;
  readonly protected: Header;
  readonly unprotected: Header;
  readonly payload: CborReader;
  readonly signature: Uint8Array;
}

/** Nothing is returned if the protected header is not well-formed. */
export function readCoseSign1({ reader, depth }: Document, context: Context): CoseSign1 | undefined {
  const refuse = (code: "wrong-type" | "unsupported", message: string, at: CborReader): Error =>
    failure(code, message, { file: context.options.file, offset: at.offset });
  const [header, unprotected, payload, signature, ...more] = reader.children(5);
  if (payload?.initial === 0xf6) {
    throw refuse("unsupported", "the payload is detached, which is not supported", payload);
  }
  const shaped =
    header?.major === Major.bytes &&
    unprotected?.major === Major.map &&
    payload?.major === Major.bytes &&
    signature?.major === Major.bytes;
  if (!shaped || more.length > 0) {
    throw refuse(
      "wrong-type",
      "expected COSE_Sign1: [protected, unprotected, payload, signature]; fetch the file again",
      reader,
    );
  }
  const inner = header.embedded();
  const empty = inner.source.length === 0;
  if (!empty && !context.admit(inner, depth + 1)) return undefined;
  if (!empty && inner.major !== Major.map) {
    throw refuse("wrong-type", "the protected header is no map; fetch the file again", inner);
  }
  const labels: Header = empty ? new Map() : valuesByKey(inner);
  const unprotectedLabels = valuesByKey(unprotected);
  if (labels.has(Label.payloadHashAlg) || unprotectedLabels.has(Label.payloadHashAlg)) {
    throw refuse("unsupported", "the payload is a hash envelope, which is not supported", inner);
  }
  return {
    protectedBytes: inner.source,
    protected: labels,
    unprotected: unprotectedLabels,
    payload: payload.embedded(),
    signature: signature.bytes(),
  };
}
