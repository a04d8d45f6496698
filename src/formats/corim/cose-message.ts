import { diagnose } from "../../cbor/diagnostic.js";
import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import type { Context } from "../../schema/context.js";
import { type Document, describeDocument, openPayload, showsNoKind } from "../document.js";
import { kindNames, valuesByKey } from "../kinds.js";
import { checkHeaderRules, type Headers, headerValue, Label } from "./header-rules.js";

export const contentTypes = { corim: "application/rim+cbor", coswid: "application/swid+cbor" } as const;

/** The parts of a COSE_Sign1 or COSE_Sign message, as the bytes that were signed. */
export interface CoseMessage extends Headers {
  readonly offset: number;
  /** Missing where it is detached. */
  readonly payload?: CborReader;
  /** Of COSE_Sign1. */
  readonly signature?: Uint8Array;
  /** Of COSE_Sign. */
  readonly signers?: readonly Headers[];
}

export interface CoseSign1 extends CoseMessage {
  readonly payload: CborReader;
  readonly signature: Uint8Array;
}

/** Nothing is returned if a protected header is not well-formed. */
export function readCoseMessage(
  { reader, depth, severalSigners }: Document,
  context: Context,
): CoseMessage | undefined {
  const malformed = (): Error => {
    const last = severalSigners ? "[[protected, unprotected, signature], …]" : "signature";
    const message = `expected COSE_Sign${severalSigners ? "" : "1"}: [protected, unprotected, payload, ${last}]; fetch the file again`;
    return failure("wrong-type", message, { file: context.options.file, offset: reader.offset });
  };
  const headersOf = (item: CborReader, count: number): Headers | undefined => {
    const parts = item.major === Major.array ? item.children(count + 1) : [];
    if (parts.length !== count || parts[0]?.major !== Major.bytes || parts[1]?.major !== Major.map)
      throw malformed();
    return readHeaders(parts[0], parts[1], depth + 1, context);
  };

  const headers = headersOf(reader, 4);
  const [, , content, last] = reader.children(4) as [unknown, unknown, CborReader, CborReader];
  const detached = content.initial === 0xf6;
  if (
    (!detached && content.major !== Major.bytes) ||
    last.major !== (severalSigners ? Major.array : Major.bytes)
  ) {
    throw malformed();
  }
  if (!headers) return undefined;
  const message = { ...headers, offset: reader.offset, payload: detached ? undefined : content.embedded() };
  if (!severalSigners) return { ...message, signature: last.bytes() };

  const items = last.children();
  const signers = items.map((signer) => headersOf(signer, 3));
  if (items.length === 0 || items.some((signer) => signer.children(3)[2]?.major !== Major.bytes))
    throw malformed();
  return signers.every((signer) => signer !== undefined) ? { ...message, signers } : undefined;
}

function readHeaders(
  wrapped: CborReader,
  unprotected: CborReader,
  depth: number,
  context: Context,
): Headers | undefined {
  const inner = wrapped.embedded();
  const empty = inner.source.length === 0;
  if (!empty && !context.admit(inner, depth)) return undefined;
  if (!empty && inner.major !== Major.map) {
    const place = { file: context.options.file, offset: inner.offset };
    throw failure("wrong-type", "the protected header is no map; fetch the file again", place);
  }
  return {
    protectedBytes: inner.source,
    protected: empty ? new Map() : valuesByKey(inner),
    unprotected: valuesByKey(unprotected),
  };
}

/** Why the message does not hold its content, if it does not. */
export function absentContent(message: CoseMessage): string | undefined {
  if (headerValue(message, Label.payloadHashAlg)) return "a hash envelope";
  return message.payload ? undefined : "detached";
}

export function attachedPayload(message: CoseMessage, file: string): CborReader {
  const absent = absentContent(message);
  if (!absent) return (message.payload as CborReader).fork();
  throw failure("unsupported", `the payload is ${absent}, which is not supported`, {
    file,
    offset: message.offset,
  });
}

/** The one structure whose signature can be checked. */
export function asSign1(message: CoseMessage, file: string): CoseSign1 {
  const { signature, offset } = message;
  if (signature) return { ...message, payload: attachedPayload(message, file), signature };
  throw failure("unsupported", "this is a COSE_Sign message; only COSE_Sign1 can be verified", {
    file,
    offset,
  });
}

/** Opens the payload, which must be what the header says. Nothing is returned if its CBOR cannot be read. */
export function openContent(
  message: CoseMessage,
  kind: keyof typeof contentTypes,
  context: Context,
  depth: number,
): Document | undefined {
  const declared = checkEnvelope(message, kind, context);
  const payload = attachedPayload(message, context.options.file);
  const document = openPayload(payload, context, depth + 1);
  if (!document || document.kind === kind) return document;
  if (showsNoKind(document) && context.options.purpose === "validate") return document;
  const found = describeDocument(document);
  const claim = declared ? `the header says "${contentTypes[kind]}", but the payload` : "the payload";
  throw failure("wrong-kind", `${claim} is ${found}; sign ${kindNames[kind]}`, {
    file: context.options.file,
    offset: payload.offset,
  });
}

/** Reports how the headers stray from the draft. True if they name the right content type. */
export function checkEnvelope(
  message: CoseMessage,
  kind: keyof typeof contentTypes,
  context: Context,
): boolean {
  context.offset = message.offset;
  if (message.signers && kind === "corim") {
    context.warning("deviation", "this is a COSE_Sign message, where the draft has COSE_Sign1");
  }
  for (const headers of [message, ...(message.signers ?? [])]) checkHeaderRules(headers, context);
  context.offset = message.offset;
  for (const signer of message.signers ?? [message]) {
    if (!signer.protected.has(Label.alg))
      context.warning("deviation", "the protected header names no algorithm");
    if (headerValue(signer, Label.kid)?.initial === 0x40) context.remark("the key id is empty");
  }
  const label = headerValue(message, Label.payloadHashAlg) ? Label.preimageContentType : Label.contentType;
  const item = headerValue(message, label);
  context.offset = item?.offset;
  if (!message.protected.has(label)) context.warning("deviation", "the protected header has no content type");
  if (!item) return false;
  const type = item.fork().value();
  // 258 is the number that CoAP has for a CoSWID's type.
  if (type === contentTypes[kind] || (kind === "coswid" && type === 258)) return true;
  context.ambiguity(
    "header",
    `the content type is ${diagnose(item).slice(0, 80)}, not "${contentTypes[kind]}", so this was not signed as ${kind === "corim" ? "a CoRIM" : "a CoSWID"}; sign it again`,
  );
  return false;
}
