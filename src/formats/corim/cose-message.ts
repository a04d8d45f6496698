import { diagnose } from "../../cbor/diagnostic.js";
import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import type { Context } from "../../schema/context.js";
import { type Document, describeDocument, openPayload, showsNoKind } from "../document.js";
import { kindNames, valuesByKey } from "../kinds.js";
import { checkHeaderRules, EARLY_CORIM_TYPE, type Headers, headerValue, Label } from "./header-rules.js";

export const contentTypes = { corim: "application/rim+cbor", coswid: "application/swid+cbor" } as const;

/** The parts of a COSE_Sign1 or COSE_Sign message, as the bytes that were signed. */
export interface CoseMessage extends Headers {
  readonly offset: number;
  /** Missing where it is detached. */
  readonly payload?: CborReader;
  /** Of COSE_Sign1. */
  readonly signature?: Uint8Array;
  /** Of COSE_Sign. */
  readonly signers?: readonly CoseSigner[];
  /** The manifest, if it was given as a separate file because the message does not hold it. */
  readonly content?: CborReader;
}

export interface CoseSigner extends Headers {
  readonly signature: Uint8Array;
}

/** The signers of a message. COSE_Sign1 has the signer's headers in the message itself. */
export function signersOf(message: CoseMessage): readonly CoseSigner[] {
  return message.signers ?? [message as CoseSigner];
}

/** Splits a COSE message into its parts. Returns undefined, after reporting why, if a protected header is malformed. */
export function readCoseMessage(
  { reader, depth, severalSigners }: Document,
  context: Context,
): CoseMessage | undefined {
  const malformed = (): Error => {
    const last = severalSigners ? "[[protected, unprotected, signature], …]" : "signature";
    const message = `expected COSE_Sign${severalSigners ? "" : "1"}: [protected, unprotected, payload, ${last}]; ask its maker for a COSE message as RFC 9052 defines it`;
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
  if (items.length === 0) throw malformed();
  const signers = items.map((item) => {
    const own = headersOf(item, 3);
    const signature = item.children(3)[2];
    if (signature?.major !== Major.bytes) throw malformed();
    return own && { ...own, signature: signature.bytes() };
  });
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
    throw failure("wrong-type", "the protected header is no map; ask its signer to sign it again", place);
  }
  return {
    protectedBytes: inner.source,
    protected: empty ? new Map() : valuesByKey(inner),
    unprotected: valuesByKey(unprotected),
  };
}

/** Says "detached" or "a hash envelope" if the message does not hold its content. */
export function absentContent(message: CoseMessage): string | undefined {
  if (headerValue(message, Label.payloadHashAlg)) return "a hash envelope";
  return message.payload ? undefined : "detached";
}

export function attachedPayload(message: CoseMessage, file: string): CborReader {
  const absent = absentContent(message);
  const content = message.content ?? (absent ? undefined : message.payload);
  if (content) return content.fork();
  throw failure(
    "payload",
    `the payload is ${absent}; use the manifest itself here, and check it with verify --payload`,
    {
      file,
      offset: message.offset,
    },
  );
}

/** Opens the payload, which must be of this kind. Returns undefined, after reporting why, if its CBOR is unreadable. */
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

/** Reports where the headers depart from the draft. Returns true if they name the right content type. */
export function checkEnvelope(
  message: CoseMessage,
  kind: keyof typeof contentTypes,
  context: Context,
): boolean {
  context.offset = message.offset;
  if (message.signers && kind === "corim") {
    // Only a notice, since `sign --add-signer` writes such messages. A target that cannot read them refuses them
    // elsewhere.
    const remark = "this is a COSE_Sign message, where the draft has COSE_Sign1";
    context.options.report.notice("deviation", remark, context.place());
  }
  for (const headers of [message, ...(message.signers ?? [])]) checkHeaderRules(headers, context);
  context.offset = message.offset;
  for (const signer of signersOf(message)) {
    if (!signer.protected.has(Label.alg))
      context.warning("deviation", "the protected header names no algorithm");
    if (headerValue(signer, Label.kid)?.initial === 0x40) context.remark("the key id is empty");
    if (headerValue(signer, Label.kid)?.major === Major.text)
      context.warning("deviation", "the key id is text, where COSE has bytes");
  }
  const label = headerValue(message, Label.payloadHashAlg) ? Label.preimageContentType : Label.contentType;
  // In COSE_Sign, each signer's header may have a content type too.
  const all = [message, ...(message.signers ?? [])];
  const items = all.flatMap((headers) => headerValue(headers, label) ?? []);
  if (!all.some((headers) => headers.protected.has(label)))
    context.warning("deviation", "the protected header has no content type");
  // 258 is the number that CoAP has for a CoSWID's type.
  const right: unknown[] = kind === "coswid" ? [contentTypes[kind], 258] : [contentTypes[kind]];
  const isEarly = (item: CborReader): boolean => kind === "corim" && item.fork().value() === EARLY_CORIM_TYPE;
  const early = items.find(isEarly);
  if (early) {
    context.offset = early.offset;
    context.warning(
      "deviation",
      `the content type is "${EARLY_CORIM_TYPE}", as in drafts 00 to 06; verifiers now ask for "${contentTypes.corim}", which \`corim sign --replace\` writes`,
    );
  }
  const wrong = items.find((item) => !isEarly(item) && !right.includes(item.fork().value()));
  if (!wrong) return items.length > 0;
  context.offset = wrong.offset;
  context.ambiguity(
    "header",
    `the content type is ${diagnose(wrong).slice(0, 80)}, not "${contentTypes[kind]}", so this was not signed as ${kind === "corim" ? "a CoRIM" : "a CoSWID"}; sign it again`,
  );
  return false;
}
