import { describeItem } from "../cbor/diagnostic.js";
import { SELF_DESCRIBED_TAG } from "../cbor/key-identity.js";
import { CborReader } from "../cbor/reader.js";
import { SEVERAL_DOCUMENTS, scan } from "../cbor/scan.js";
import { Major } from "../cbor/value.js";
import { concat } from "../core/bytes.js";
import type { Content } from "../core/input.js";
import { Report } from "../core/report.js";
import { Context, scratchContext } from "../schema/context.js";
import { removeArmour } from "./armour.js";
import { looksLikeCbor } from "./cbor-start.js";
import { CORIM_TAG } from "./corim/corim.js";
import { tagKindOf } from "./corim/embedded-tag.js";
import { EARLY_CORIM_TYPE, Label } from "./corim/header-rules.js";
import { type Kind, kindByShape, kindNames, valuesByKey, wrongKind } from "./kinds.js";
import { describeOtherFile } from "./other-file.js";

export const COSE_SIGN1_TAG = 18;
export const COSE_SIGN_TAG = 98;
export const COSWID_TAG = 1398229316;

const retiredWrappers = [500, 502];
const otherKinds: Record<number, Kind> = { 525: "xcorim", 526: "xcorim", 571: "evidence" };

/** A well-formed CBOR document, with the CBOR tags around it taken off. */
export interface Document {
  /** The whole document, with its CBOR tags but without any armour. */
  readonly bytes: Uint8Array;
  /** A cursor at the map or array inside the tags. */
  readonly reader: CborReader;
  /** Missing if neither its tags nor its shape tell. */
  readonly kind: Kind | undefined;
  /** Whether a CBOR tag told the kind, and not just its shape. */
  readonly tagged: boolean;
  /** Whether its tags name different kinds. */
  readonly contradictory?: boolean;
  /** Whether it is COSE_Sign. */
  readonly severalSigners?: boolean;
  /** The numbers of the CBOR tags that were taken off, from the outermost. */
  readonly wrappers: readonly number[];
  /** How many levels of nesting surround `reader`. They count toward the limit on depth. */
  readonly depth: number;
  readonly deterministic: boolean;
}

/** The CBOR in a file, whether binary or armoured. Undefined if the file holds none. */
export function cborIn(content: Content): CborReader | undefined {
  const reader = new CborReader(removeArmour(content.bytes));
  return looksLikeCbor(reader) ? reader : undefined;
}

/**
 * Opens a file that must be of one of these kinds. Returns undefined, after reporting why, if its CBOR is unreadable.
 */
export function openFile(
  content: Content,
  expected: readonly Kind[],
  context: Context,
  depth = 0,
): Document | undefined {
  const reader = cborIn(content);
  if (!reader) throw wrongKind(describeOtherFile(content.bytes), namesOf(expected), context.place());
  return openDocument(reader, expected, context, depth);
}

export function openDocument(
  whole: CborReader,
  expected: readonly Kind[],
  context: Context,
  depth: number,
  needed = namesOf(expected),
): Document | undefined {
  const document = identify(whole, context, depth);
  if (!document) return undefined;
  // A map of no recognisable kind is read as the expected one, so that each of its faults gets its own finding.
  const { purpose = "validate" } = context.options;
  const trusting = purpose === "validate" || (purpose === "display" && depth > 0);
  if (document.kind ? expected.includes(document.kind) : trusting && showsNoKind(document)) return document;
  context.offset = whole.base > 0 ? whole.offset : undefined;
  throw wrongKind(describeDocument(document), needed, context.place());
}

export function showsNoKind({ kind, contradictory, reader }: Document): boolean {
  return !kind && !contradictory && reader.major === Major.map;
}

export function describeDocument({ kind, contradictory, wrappers, reader }: Document): string {
  if (contradictory) return `CBOR whose tags contradict each other (${wrappers.join(", ")})`;
  return kind ? kindNames[kind] : `CBOR of an unknown kind (${describeItem(reader)})`;
}

/** Opens CBOR of any kind. Returns undefined, after reporting why, if it is unreadable. */
export function identify(whole: CborReader, context: Context, depth: number): Document | undefined {
  context.deterministic = true;
  const document = context.admit(whole, depth) ? unwrap(whole.fork(), depth, context) : undefined;
  return document && { ...document, bytes: whole.source, deterministic: context.deterministic };
}

/** As `identify`, for the payload of a COSE message. */
export function openPayload(payload: CborReader, context: Context, depth: number): Document | undefined {
  const closed = withLastBreak(payload);
  if (closed) {
    context.offset = payload.offset + payload.source.length;
    context.ambiguity(
      "cbor-truncated",
      "the signer left the payload's map unclosed, so entries may be missing from its end; sign a whole one",
    );
  }
  return identify(closed ?? payload, context, depth);
}

/** Closes a map of indefinite length whose final break byte is missing. One tool signs such payloads. */
function withLastBreak(payload: CborReader): CborReader | undefined {
  if (payload.initial !== 0xbf || !scan(payload).fatal) return undefined;
  const closed = new CborReader(concat([payload.source, Uint8Array.of(0xff)]), payload.base);
  return scan(closed).fatal ? undefined : closed;
}

type Unwrapped = Omit<Document, "bytes" | "deterministic">;

function unwrap(outer: CborReader, outerDepth: number, context: Context): Unwrapped | undefined {
  let [reader, depth] = [outer, outerDepth];
  let named: Kind | undefined;
  const wrappers: number[] = [];
  for (let tag = reader.tag; tag !== undefined; tag = reader.tag) {
    const kind =
      tag === CORIM_TAG ? "corim" : tag === COSWID_TAG ? "coswid" : (tagKindOf(tag) ?? otherKinds[tag]);
    const cose = tag === COSE_SIGN1_TAG || tag === COSE_SIGN_TAG;
    context.offset = reader.offset;
    if (retiredWrappers.includes(tag)) {
      context.warning("deviation", `tag ${tag} is a wrapper that the draft has retired`);
    } else if (!kind && !cose && tag !== SELF_DESCRIBED_TAG) break;
    reader.enter();
    depth++;
    if (wrappers.includes(tag)) context.warning("deviation", `tag ${tag} stands here twice`);
    wrappers.push(tag);
    const signed = cose ? signedKind(reader, depth) : undefined;
    const inner = signed ?? kind;
    if (named && inner && inner !== named && inner !== `signed-${named}`) {
      return { reader, depth, wrappers, kind: undefined, tagged: false, contradictory: true };
    }
    if (signed)
      return { reader, depth, wrappers, kind: signed, tagged: true, severalSigners: tag === COSE_SIGN_TAG };
    named ??= kind;
    if (tag in otherKinds) break;
    if (kind && kind !== "corim" && reader.major === Major.bytes) {
      if (tag === COSWID_TAG)
        context.warning("deviation", `tag ${tag} holds a byte string, where RFC 9393 has the map`);
      reader = reader.embedded();
      if (!context.admit(reader, depth)) return undefined;
    }
  }
  const parts = !named && reader.major === Major.array ? reader.children(4) : [];
  const signed = parts[0]?.major === Major.bytes ? signedKind(reader, depth) : "cose";
  if (signed === "cose")
    return { reader, depth, wrappers, kind: named ?? kindByShape(reader), tagged: named !== undefined };
  const severalSigners = parts[3]?.major === Major.array;
  context.warning(
    "deviation",
    `this COSE message lacks tag ${severalSigners ? COSE_SIGN_TAG : COSE_SIGN1_TAG}`,
  );
  return { reader, depth, wrappers, kind: signed, tagged: false, severalSigners };
}

/**
 * Guesses what a COSE message holds, to name the file's kind. The payload is checked later, when the message is read.
 */
function signedKind(reader: CborReader, depth: number): "signed-corim" | "signed-coswid" | "cose" {
  const [header, , payload] = reader.major === Major.array ? reader.children(3) : [];
  const type = contentTypeIn(header);
  if (type === "application/rim+cbor" || type === EARLY_CORIM_TYPE) return "signed-corim";
  const scratch = scratchContext();
  const content = payload?.major === Major.bytes ? payload.embedded() : undefined;
  // A message inside a message is not followed, or each level would read all those below it again.
  const nested =
    content?.major === Major.array || content?.tag === COSE_SIGN1_TAG || content?.tag === COSE_SIGN_TAG;
  const kind = content && !nested ? openPayload(content, scratch, depth + 1)?.kind : undefined;
  if (kind === "corim") return "signed-corim";
  return kind === "coswid" || type === "application/swid+cbor" || type === 258 ? "signed-coswid" : "cose";
}

function contentTypeIn(header: CborReader | undefined): unknown {
  const inner = header?.major === Major.bytes ? header.embedded() : undefined;
  if (!inner?.source.length || inner.major !== Major.map || scan(inner).fatal) return undefined;
  const values = valuesByKey(inner);
  return (values.get(Label.contentType) ?? values.get(Label.preimageContentType))?.value();
}

function namesOf(kinds: readonly Kind[]): string {
  return kinds.map((kind) => kindNames[kind]).join(" or ");
}

/** Describes a file if it is CBOR, for the message that text was expected. */
export function describeCbor({ file, bytes }: Content): string | undefined {
  const reader = new CborReader(bytes);
  if (!looksLikeCbor(reader)) return undefined;
  const { fatal } = scan(reader);
  if (fatal)
    return fatal.message === SEVERAL_DOCUMENTS ? "several CBOR documents, one after the other" : undefined;
  const kind = unwrap(reader, 0, new Context({ report: new Report(), file }))?.kind;
  return kind ? kindNames[kind] : "CBOR";
}
