import { SELF_DESCRIBED_TAG } from "../cbor/key-identity.js";
import { CborReader } from "../cbor/reader.js";
import { Encoded, Major } from "../cbor/value.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { type Report, reporting } from "../core/report.js";
import { CORIM_TAG } from "../formats/corim/corim.js";
import { openContent } from "../formats/corim/cose-message.js";
import { isTagKind } from "../formats/corim/embedded-tag.js";
import { type Envelope, envelopeOf, readCorim } from "../formats/corim/read.js";
import { readSignerClaims } from "../formats/corim/signer-claims.js";
import { periodsOfTag } from "../formats/corim/tag-set.js";
import {
  COSE_SIGN_TAG,
  COSE_SIGN1_TAG,
  COSWID_TAG,
  type Document,
  openDocument,
} from "../formats/document.js";
import { type ReadOptions, readingContext, readTag } from "../formats/tags.js";
import { claimedSigners } from "./cose-signers.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfCorim, manifestOfTags, neededFor, readingFor } from "./reading.js";
import type { ManifestTrust } from "./trust.js";

const kindsWithDigests = ["coswid", "signed-coswid", "corim", "signed-corim", "comid"] as const;

export function readCbor(content: Content, report: Report, options: ManifestOptions): Manifest {
  const { file } = content;
  const { errors } = report;
  const reading = readingFor(report, options);
  const kinds = options.forFiles ? kindsWithDigests : ([...kindsWithDigests, "cotl", "cots"] as const);
  const context = readingContext(file, reading);
  const document = openDocument(new CborReader(content.bytes), kinds, context, 0, neededFor(options));
  if (!document) report.stopOnErrors(errors);
  const envelope = envelopeOf(document as Document, file, reading);
  const inside = document?.kind?.endsWith("corim") ? inCorim : inTag;
  const manifest = inside(envelope, reading);
  if (options.forFiles) refuseHiddenCoswids(manifest, report);
  const {
    message,
    document: { depth },
  } = envelope;
  return message
    ? { ...manifest, signature: "not-checked", signers: claimedSigners(message, depth) }
    : manifest;
}

function inTag({ file, document, message }: Envelope, options: ReadOptions): Manifest {
  const context = readingContext(file, options);
  const kind = isTagKind(document.kind) ? document.kind : "coswid";
  const unsigned = message ? openContent(message, "coswid", context, document.depth) : document;
  const tag = readTag(kind, unsigned, file, options);
  const claims = message && readSignerClaims(message, context, document.depth + 2, { needed: false });
  return { ...manifestOfTags(file, kind, tag ? [tag] : []), periods: claims?.periods ?? periodsOfTag(tag) };
}

function inCorim(envelope: Envelope, options: ReadOptions): Manifest {
  const read = readCorim(envelope, options);
  return { ...manifestOfCorim(envelope.file, read), periods: read.periods };
}

function refuseHiddenCoswids({ corim, file }: Manifest, report: Report): void {
  for (const [index, entry] of (Array.isArray(corim?.tags) ? corim.tags : []).entries()) {
    if (!(entry instanceof Encoded) || !mayBeCoswid(new CborReader(entry.bytes))) continue;
    const message = "this may be a CoSWID, whose files would go unchecked; embed it as 505(<<CoSWID>>)";
    report.error("unchecked", message, { file, path: `tags[${index}]` });
  }
}

function mayBeCoswid(entry: CborReader): boolean {
  const { tag = 0 } = entry.major === Major.bytes ? entry.embedded() : entry;
  return [COSWID_TAG, COSE_SIGN1_TAG, COSE_SIGN_TAG, SELF_DESCRIBED_TAG, CORIM_TAG].includes(tag);
}

export async function verifyCbor(
  content: Content,
  trust: ManifestTrust,
  report: Report,
  options: ManifestOptions,
): Promise<Manifest> {
  const { file } = content;
  if (trust.signature !== undefined) {
    const fix = "for a detached COSE signature, give it as the manifest and the content as --payload";
    throw failure("usage", `--signature is for XML tags, and this is CBOR; ${fix}`, { file });
  }
  const { openSigned, verifyEnvelope } = await import("./verify-cose.js");
  // Verification gets its own report, so that errors in the caller's other files do not stop it.
  const { findings, envelope, manifest, periods, verdicts, verified } = await reporting(trust, (own) =>
    verifyEnvelope(() => openSigned(content, undefined, own), trust, own, readingFor(own, options)),
  );
  for (const finding of findings) report.add(finding);
  if (options.forFiles) refuseHiddenCoswids(manifest, report);
  const { payload: _, ...verification } = verified;
  const signers = verified.signers.map((signer, index) => ({ ...signer, grounds: verdicts[index]?.trusted }));
  return {
    ...manifest,
    periods,
    signature: "verified",
    signedBy: verified.signedBy,
    verification: { ...verification, signers },
    signers: claimedSigners(envelope.message, envelope.document.depth),
  };
}
