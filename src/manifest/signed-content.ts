import { Encoded } from "../cbor/value.js";
import type { Report } from "../core/report.js";
import type { Period } from "../formats/common/validity.js";
import { type CoseMessage, openContent } from "../formats/corim/cose-message.js";
import { type Envelope, openUnsigned, readUnsignedCorim } from "../formats/corim/read.js";
import { readSignerClaims, type SignerClaims } from "../formats/corim/signer-claims.js";
import type { Document } from "../formats/document.js";
import { type ReadOptions, type ReadTag, readingContext, readTag } from "../formats/tags.js";
import type { Manifest } from "./manifest.js";
import { manifestOfCorim, manifestOfTags } from "./reading.js";

export type SignedKind = "corim" | "coswid";

/** A COSE message, with the manifest that it is about as its `content`. */
export interface SignedEnvelope extends Envelope {
  readonly kind: SignedKind;
  readonly message: CoseMessage;
}

/** What the signers vouch for, and what their protected headers add to it. */
export interface SignedContent {
  /** As if it had no signature. */
  readonly manifest: Manifest;
  readonly signerName?: string;
  /** The validity periods of the manifest and the signature. One that could not be read is `undefined`. */
  readonly periods: readonly (Period | undefined)[];
}

/** Reads a payload once, at the first step that needs it, and gives every later step the same model. */
export interface PayloadReader {
  /**
   * The tags, for checking the scope of a CoTS store. A payload that cannot be read gives one `undefined` tag, which no
   * limited store accepts.
   */
  tags(): readonly (ReadTag | undefined)[];
  /**
   * Reads the payload and the protected headers, and reports their faults. In COSE_Sign, only the headers of these
   * signers count.
   */
  content(signers: CoseMessage["signers"]): SignedContent;
}

export interface PayloadReading extends Pick<ReadOptions, "onlyTo"> {
  /** The payload's model, where the caller has validated it already. */
  readonly validated?: Manifest;
}

interface ReadPayload {
  readonly manifest: Manifest;
  readonly tags: readonly (ReadTag | undefined)[];
}

export function payloadReader(
  envelope: SignedEnvelope,
  report: Report,
  { onlyTo, validated }: PayloadReading,
): PayloadReader {
  let early: { payload?: ReadPayload; report: Report } | undefined;
  const modelOf = (unsigned: Document | undefined): Manifest => {
    if (validated) return validated;
    if (!early?.payload)
      return readPayload(envelope, unsigned, { report, purpose: "verify", onlyTo }).manifest;
    for (const finding of early.report.findings) report.add(finding);
    return early.payload.manifest;
  };
  return {
    tags() {
      early ??= readAhead(envelope, report.aside({ maxSize: report.maxSize }));
      return early.payload?.tags.length ? early.payload.tags : [undefined];
    },
    content(signers) {
      const { unsigned, signer } = openPayload(envelope, signers, report);
      const manifest = modelOf(unsigned);
      return {
        manifest,
        signerName: signer?.name,
        periods: [...manifest.periods, ...(signer?.periods ?? [])],
      };
    },
  };
}

/**
 * Reads the payload before any signer is trusted, so its findings are held back. The whole model is kept, since a
 * store's scope is checked against every triple.
 */
function readAhead(envelope: SignedEnvelope, report: Report): { payload?: ReadPayload; report: Report } {
  try {
    const { unsigned } = openPayload(envelope, envelope.message.signers && [], report.aside());
    return { payload: readPayload(envelope, unsigned, { report, purpose: "verify" }), report };
  } catch (error) {
    report.absorb(error);
    return { report };
  }
}

function openPayload(
  { kind, file, document, message: whole }: SignedEnvelope,
  signers: CoseMessage["signers"],
  report: Report,
): { unsigned?: Document; signer?: SignerClaims } {
  const message = { ...whole, signers };
  const options: ReadOptions = { report, purpose: "verify" };
  if (kind === "corim") return openUnsigned({ file, document, message }, options);
  const context = readingContext(file, options);
  return {
    unsigned: openContent(message, "coswid", context, document.depth),
    signer: readSignerClaims(message, context, document.depth + 2, { needed: false }),
  };
}

function readPayload(
  envelope: SignedEnvelope,
  unsigned: Document | undefined,
  options: ReadOptions,
): ReadPayload {
  const { kind, file } = envelope;
  if (kind === "corim") {
    const read = readUnsignedCorim(envelope, unsigned as Document, options);
    return { manifest: manifestOfCorim(file, read), tags: read.tags };
  }
  const tag = readTag("coswid", unsigned, file, options);
  if (tag && !isCoswid(tag.model)) {
    const message = "the payload is not a CoSWID: it lacks a tag id, a name or an entity";
    options.report.error("wrong-type", message, { file });
  }
  return { manifest: manifestOfTags(file, "coswid", tag ? [tag] : []), tags: [tag] };
}

/**
 * Any map with text under key 1 looks like a CoSWID at first sight, and so does a CWT. So the required fields are
 * checked.
 */
function isCoswid(model: unknown): boolean {
  const parts = model as Record<string, unknown>;
  return ["tag-id", "software-name", "entity"].every(
    (name) => parts[name] !== undefined && !(parts[name] instanceof Encoded),
  );
}
