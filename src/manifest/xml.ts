import { failure } from "../core/findings.js";
import type { Report } from "../core/report.js";
import { readSwidTags } from "../formats/swid-xml/read.js";
import type { ReadTag } from "../formats/tags.js";
import { algorithmNamed } from "../signing/keys/algorithms.js";
import type { IdentifiedFile } from "./identify.js";
import type { Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor } from "./reading.js";
import { readSoftwareTags } from "./software-tags.js";
import type { ManifestTrust } from "./trust.js";
import type { SwidSignatureVerdict } from "./verify-swid.js";

export async function readXml(
  file: IdentifiedFile,
  report: Report,
  options: ManifestOptions,
): Promise<Manifest> {
  const { tags, signed, xml } = await readSoftwareTags(file, readingFor(report, options), neededFor(options));
  const manifest = manifestOfTags(file.file, "swid-xml", tags);
  if (!signed || !xml) return manifest;
  const { signersBeside, signersInside } = await import("./swid-signers.js");
  const signers = file.cms ? await signersBeside(file.cms, xml) : signersInside(xml, tags);
  return { ...manifest, signature: "not-checked", signers };
}

/**
 * Verifies the file and reads its tags from the same tree that was judged. Verification demands that every tag is
 * covered.
 */
export async function verifyXml(
  identified: IdentifiedFile,
  trust: ManifestTrust,
  report: Report,
  options: ManifestOptions,
): Promise<Manifest> {
  const { file, cms } = identified;
  checkOptions(trust, file, report);
  const { judgeSwid } = await import("./verify-swid.js");
  const { signersInside, signersOf } = await import("./swid-signers.js");
  const stated = trust.alg === undefined ? undefined : algorithmNamed(trust.alg).name;
  const { findings, verified, xml, judgements } = await judgeSwid(cms ?? identified, trust, stated);
  for (const finding of findings) report.add(finding);

  const tags = readSwidTags(xml, readingFor(report, { ...options, purpose: "verify" }));
  const { tags: _, signatures, ...verification } = verified;
  const signerOfTag = signersByTag(signatures, tags);
  const judged = signatures.map((signature, index) => ({
    ...signature,
    grounds: judgements[index]?.trusted,
  }));
  const manifest: Manifest = {
    ...manifestOfTags(file, "swid-xml", tags),
    signerOfTag,
    signature: "verified",
    signedBy: [...new Set(signerOfTag.values())].join(" and "),
    verification: { ...verification, signers: judged },
  };
  // With a detached signature or CMS, any XML signatures in the tags were not judged, so they are not listed as
  // signers.
  if (!cms && trust.signature === undefined) return { ...manifest, signers: signersInside(xml, tags) };
  const signers = await signersOf(judgements.map(({ signature }) => signature));
  return cms
    ? { ...manifest, signers }
    : { ...manifest, signers: [{ algorithm: verified.algorithm, certificates: [] }], signersBeside: signers };
}

function checkOptions({ payload, allowExpired }: ManifestTrust, file: string, report: Report): void {
  if (payload !== undefined) {
    const fix = "give the tag as the manifest, and its detached signature as --signature";
    throw failure("usage", `--payload is for COSE signatures, and this is XML; ${fix}`, { file });
  }
  if (allowExpired) {
    const message = "--allow-expired has no effect on an XML tag, which has no dates but its certificates'";
    report.notice("unchecked", message, { file });
  }
}

/** The first signature that covers a tag names its signer. */
function signersByTag(
  signatures: readonly SwidSignatureVerdict[],
  tags: readonly ReadTag[],
): Map<ReadTag, string | undefined> {
  const signerOfTag = new Map<ReadTag, string | undefined>();
  for (const { tags: covered, signedBy } of signatures) {
    for (const tag of covered.map((index) => tags[index] as ReadTag))
      if (!signerOfTag.has(tag)) signerOfTag.set(tag, signedBy);
  }
  return signerOfTag;
}
