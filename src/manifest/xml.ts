import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import type { Report } from "../core/report.js";
import type { SwidFile } from "../formats/swid-xml/file.js";
import type { ReadTag } from "../formats/tags.js";
import { isElement, type XmlElement } from "../formats/xml/tree.js";
import { algorithmNamed } from "../signing/keys/algorithms.js";
import type { ClaimedSigner, Manifest, ManifestOptions } from "./manifest.js";
import { manifestOfTags, neededFor, readingFor } from "./reading.js";
import { readSoftwareTags } from "./software-tags.js";
import type { ManifestTrust } from "./trust.js";

export async function readXml(content: Content, report: Report, options: ManifestOptions): Promise<Manifest> {
  const { tags, signed, xml } = await readSoftwareTags(
    content,
    readingFor(report, options),
    neededFor(options),
  );
  const manifest = manifestOfTags(content.file, "swid-xml", tags);
  return signed && xml
    ? { ...manifest, signature: "not-checked", signers: await signersIn(xml, tags) }
    : manifest;
}

async function signersIn(xml: SwidFile, tags: Manifest["tags"]): Promise<ClaimedSigner[]> {
  const { describeSignatures } = await import("../signing/xmldsig/describe.js");
  const { base64Of, partsAt, signaturesIn } = await import("../signing/xmldsig/elements.js");
  const numbersIn = (element: XmlElement): Uint8Array[] => {
    const children = element.children.filter(isElement);
    return children.length > 0 ? children.flatMap(numbersIn) : [base64Of(element) ?? new Uint8Array()];
  };
  const keys = xml.documents
    .flatMap(({ root }) => signaturesIn(root))
    .map((signature) => partsAt(signature, "KeyInfo", "KeyValue").flatMap(numbersIn));
  return describeSignatures(xml).map(({ algorithm, keyName, certificates, tag }, index) => ({
    algorithm: algorithm || undefined,
    keyId: keyName,
    certificates,
    publicKey: keys[index]?.length ? Buffer.concat(keys[index]) : undefined,
    tag: tag === undefined ? undefined : tags[tag],
  }));
}

/** Every tag in the file must be covered, so all of them may be read. */
export async function verifyXml(
  content: Content,
  trust: ManifestTrust,
  report: Report,
  options: ManifestOptions,
): Promise<Manifest> {
  const { file } = content;
  if (trust.payload !== undefined) {
    const fix = "give the tag as the manifest, and its detached signature as --signature";
    throw failure("usage", `--payload is for COSE signatures, and this is XML; ${fix}`, { file });
  }
  if (trust.allowExpired) {
    const message = "--allow-expired has no effect on an XML tag, which has no dates but its certificates'";
    report.notice("unchecked", message, { file });
  }
  const { verifySwidWithGrounds } = await import("./verify-swid.js");
  const stated = trust.alg === undefined ? undefined : algorithmNamed(trust.alg).name;
  const {
    findings,
    tags: all,
    signatures,
    algorithm,
    grounds,
    ...verified
  } = await verifySwidWithGrounds(content, trust, stated);
  for (const finding of findings) report.add(finding);
  const signers = signatures.map((signature, index) => ({ ...signature, grounds: grounds[index] }));
  const manifest = await readXml(content, report, { ...options, purpose: "verify" });
  // Signatures name tags by their place in the file, which a tag that cannot be read would shift.
  if (manifest.tags.length < all.length) report.stopOnErrors();
  const signerOfTag = new Map<ReadTag, string | undefined>();
  for (const { tags, signedBy } of signatures) {
    for (const tag of tags.map((index) => manifest.tags[index] as ReadTag))
      if (!signerOfTag.has(tag)) signerOfTag.set(tag, signedBy);
  }
  return {
    ...manifest,
    signerOfTag,
    signature: "verified",
    signedBy: [...new Set(signerOfTag.values())].join(" and "),
    verification: { ...verified, algorithm, signers },
    // Beside a detached signature, those in the file were not judged, and must not pass for it.
    ...(trust.signature !== undefined && { signers: [{ algorithm, certificates: [] }] }),
  };
}
