import { SELF_DESCRIBED_TAG } from "../cbor/key-identity.js";
import { CborReader } from "../cbor/reader.js";
import { Encoded, Major } from "../cbor/value.js";
import { type Finding, failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { Report } from "../core/report.js";
import { readableTagId } from "../formats/common/tag-id.js";
import { CORIM_TAG } from "../formats/corim/corim.js";
import { type CoseMessage, openContent, readCoseMessage } from "../formats/corim/cose-message.js";
import { isTagKind } from "../formats/corim/embedded-tag.js";
import { envelopeOf, readCorim } from "../formats/corim/read.js";
import { readSignerClaims } from "../formats/corim/signer-claims.js";
import { periodsOfTag } from "../formats/corim/tag-set.js";
import {
  COSE_SIGN_TAG,
  COSE_SIGN1_TAG,
  COSWID_TAG,
  cborIn,
  type Document,
  identify,
  openDocument,
} from "../formats/document.js";
import { type ReadOptions, readingContext, readTag } from "../formats/tags.js";
import { scratchContext } from "../schema/context.js";
import { claimedSigners } from "./cose-signers.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor } from "./reading.js";
import type { ManifestTrust } from "./trust.js";

const softwareKinds = ["coswid", "signed-coswid", "corim", "signed-corim"] as const;

export function readCbor(content: Content, report: Report, options: ManifestOptions): Manifest {
  const { file } = content;
  const { errors } = report;
  const reading = readingFor(report, options);
  const kinds = options.softwareOnly ? softwareKinds : ([...softwareKinds, "comid", "cotl", "cots"] as const);
  const context = readingContext(file, reading);
  const document = openDocument(cborIn(content) as CborReader, kinds, context, 0, neededFor(options));
  if (!document) report.stopOnErrors(errors);
  const inside = document?.kind?.endsWith("corim") ? inCorim : inTag;
  const manifest = inside(document as Document, file, reading);
  if (options.softwareOnly) refuseHiddenCoswids(manifest, report);
  return manifest;
}

function signatureOf(
  message: CoseMessage | undefined,
  { depth }: Document,
): Pick<Manifest, "signature" | "signers"> {
  return message
    ? { signature: "not-checked", signers: claimedSigners(message, depth) }
    : { signature: "none", signers: [] };
}

function inTag(document: Document, file: string, options: ReadOptions): Manifest {
  const context = readingContext(file, options);
  const kind = isTagKind(document.kind) ? document.kind : "coswid";
  const signed = document.kind === "signed-coswid";
  const message = signed ? readCoseMessage(document, context) : undefined;
  const unsigned = signed ? message && openContent(message, "coswid", context, document.depth) : document;
  const tag = readTag(kind, unsigned, file, options);
  const claims = message && readSignerClaims(message, context, document.depth + 2, { needed: false });
  return {
    ...manifestOfTags(file, kind, tag ? [tag] : []),
    ...signatureOf(message, document),
    periods: claims?.periods ?? periodsOfTag(tag),
  };
}

function inCorim(document: Document, file: string, options: ReadOptions): Manifest {
  const read = readCorim(envelopeOf(document, file, options), options);
  const { corim, profiles, periods } = read;
  return {
    file,
    kind: "corim",
    tags: read.tags.filter((tag) => tag !== undefined),
    corim,
    id: readableTagId(corim["corim-id"]),
    profiles,
    generation: read.generations[0],
    periods,
    ...signatureOf(read.message, document),
  };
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
  const { verifyCose } = await import("./verify.js");
  const document = identify(cborIn(content) as CborReader, scratchContext(), 0);
  const kind = document?.kind?.endsWith("coswid") ? "coswid" : "corim";
  const { payload, findings, grounds, ...verified } = await verifyCose(kind, content, trust);
  const signers = verified.signers.map((signer, index) => ({ ...signer, grounds: grounds[index] }));

  // Verifying has reported the payload's faults at their places in the file.
  const again = new Report(report.options);
  const manifest = await again.attempt(() =>
    readCbor({ file, bytes: payload }, again, { ...options, purpose: "verify" }),
  );
  const identity = ({ code, path, message }: Finding): string => JSON.stringify([code, path, message]);
  const reported = new Set(findings.map(identity));
  const { errors } = report;
  for (const finding of findings) report.add(finding);
  for (const finding of again.findings) {
    if (finding.severity === "error" || !reported.has(identity(finding))) report.add(finding);
  }
  if (!manifest) report.stopOnErrors(errors);
  return withSignature(manifest as Manifest, document as Document, { ...verified, signers });
}

function withSignature(
  manifest: Manifest,
  envelope: Document,
  verification: NonNullable<Manifest["verification"]>,
): Manifest {
  const message = readCoseMessage(envelope, scratchContext()) as CoseMessage;
  // Only those who are trusted have a say in the period.
  const signers = message.signers?.filter((_, index) => verification.signers?.[index]?.verified);
  const { periods } = readSignerClaims({ ...message, signers }, scratchContext(), envelope.depth + 2);
  return {
    ...manifest,
    periods: [...manifest.periods, ...periods],
    signature: "verified",
    signedBy: verification.signedBy,
    verification,
    signers: claimedSigners(message, envelope.depth),
  };
}
