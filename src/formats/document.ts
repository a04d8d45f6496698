import { describeItem } from "../cbor/diagnostic.js";
import { SELF_DESCRIBED_TAG } from "../cbor/key-identity.js";
import { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { Major } from "../cbor/value.js";
import { type CorimkitError, failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { Report } from "../core/report.js";
import { Context } from "../schema/context.js";
import { describeOtherFile, removeArmour } from "./armour.js";
import { CORIM_TAG } from "./corim/corim.js";
import { tagKindOf } from "./corim/embedded-tag.js";
import { type Kind, kindByShape, kindNames } from "./kinds.js";

const COSE_SIGN1_TAG = 18;
const COSE_SIGN_TAG = 98;
const COSWID_TAG = 1398229316;

const retiredWrappers = [500, 502];
const otherKinds: Record<number, Kind> = {
  [COSE_SIGN_TAG]: "cose-sign",
  525: "xcorim",
  526: "xcorim",
  571: "evidence",
};

/** Well-formed CBOR, with the tags around it passed. */
export interface Document {
  /** All of it, without any armour. */
  readonly bytes: Uint8Array;
  /** At the map or array itself. */
  readonly reader: CborReader;
  /** Missing where nothing tells. */
  readonly kind: Kind | undefined;
  /** Whether a tag named the kind. */
  readonly tagged: boolean;
  /** The levels around `reader`. */
  readonly depth: number;
}

/** Opens a file that should be of one of the kinds. Nothing is returned if its CBOR cannot be read. */
export function openFile(
  content: Content,
  expected: readonly Kind[],
  context: Context,
  depth = 0,
): Document | undefined {
  const reader = new CborReader(removeArmour(content.bytes));
  if (!isContainer(reader)) {
    throw wrongKind(describeOtherFile(content.bytes), expected, context);
  }
  return openDocument(reader, expected, context, depth);
}

export function openDocument(
  whole: CborReader,
  expected: readonly Kind[],
  context: Context,
  depth: number,
): Document | undefined {
  const document = context.admit(whole, depth) ? unwrap(whole.fork(), depth, context) : undefined;
  if (!document) return undefined;
  const { kind, reader } = document;
  // A map that shows no kind is read as what was asked for, so that its faults are named one by one.
  const readable = kind
    ? expected.includes(kind)
    : reader.major === Major.map && (context.options.purpose ?? "validate") === "validate";
  if (readable) return { ...document, bytes: whole.source };
  throw wrongKind(
    kind ? kindNames[kind] : `CBOR of an unknown kind (${describeItem(reader)})`,
    expected,
    context,
  );
}

function unwrap(
  outer: CborReader,
  outerDepth: number,
  context: Context,
): Omit<Document, "bytes"> | undefined {
  let [reader, depth] = [outer, outerDepth];
  let named: Kind | undefined;
  for (let tag = reader.tag; tag !== undefined; tag = reader.tag) {
    const kind =
      tag === CORIM_TAG ? "corim" : tag === COSWID_TAG ? "coswid" : (tagKindOf(tag) ?? otherKinds[tag]);
    context.offset = reader.offset;
    if (retiredWrappers.includes(tag)) {
      context.warning("deviation", `tag ${tag} is a wrapper that the draft has retired`);
    } else if (!kind && tag !== COSE_SIGN1_TAG && tag !== SELF_DESCRIBED_TAG) break;
    reader.enter();
    depth++;
    const payloadKind = tag === COSE_SIGN1_TAG || tag === COSE_SIGN_TAG ? signedKind(reader) : undefined;
    const signed = tag === COSE_SIGN1_TAG || payloadKind === "signed-coswid" ? payloadKind : undefined;
    const inner = signed ?? kind;
    if (named && inner && inner !== named && inner !== `signed-${named}`) {
      return { reader, depth, kind: undefined, tagged: false };
    }
    if (signed) return { reader, depth, kind: signed, tagged: true };
    named ??= kind;
    if (tag in otherKinds) break;
    if (kind && kind !== "corim" && reader.major === Major.bytes) {
      reader = reader.embedded();
      if (!context.admit(reader, depth)) return undefined;
    }
  }
  const untaggedSign1 =
    !named && reader.major === Major.array && reader.children(1)[0]?.major === Major.bytes;
  if (untaggedSign1 && signedKind(reader) !== "cose-sign1") {
    context.warning("deviation", "this COSE_Sign1 message lacks tag 18");
    return { reader, depth, kind: signedKind(reader), tagged: false };
  }
  return { reader, depth, kind: named ?? kindByShape(reader), tagged: named !== undefined };
}

/** A first look, for naming the file. The payload is judged when the message is read. */
function signedKind(reader: CborReader): Kind {
  const [header, , payload] = reader.major === Major.array ? reader.children(3) : [];
  const holds = (type: string): boolean =>
    header?.major === Major.bytes && header.fork().bytes().includes(type);
  if (holds("application/rim+cbor")) return "signed-corim";
  if (holds("application/swid+cbor")) return "signed-coswid";
  const content = payload?.major === Major.bytes ? payload.embedded() : undefined;
  if (!content || scan(content).fatal) return "cose-sign1";
  const kind =
    content.tag === CORIM_TAG ? "corim" : content.tag === COSWID_TAG ? "coswid" : kindByShape(content);
  return kind === "corim" ? "signed-corim" : kind === "coswid" ? "signed-coswid" : "cose-sign1";
}

function wrongKind(found: string, expected: readonly Kind[], context: Context): CorimkitError {
  const needed = expected.map((kind) => kindNames[kind]).join(" or ");
  context.offset = undefined;
  return failure("wrong-kind", `this is ${found}; ${needed} is needed here`, context.place());
}

/** Names a file that is CBOR, for where it should have been text. */
export function describeCbor({ file, bytes }: Content): string | undefined {
  const reader = new CborReader(bytes);
  if (!isContainer(reader) || scan(reader).fatal) return undefined;
  const kind = unwrap(reader, 0, new Context({ report: new Report(), file }))?.kind;
  return kind ? kindNames[kind] : "CBOR";
}

/** Every document starts so, and no text does. */
export function isContainer({ major }: CborReader): boolean {
  return major >= Major.array && major <= Major.tag;
}
