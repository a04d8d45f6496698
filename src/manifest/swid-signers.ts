import { concat } from "../core/bytes.js";
import type { Content } from "../core/input.js";
import { Report } from "../core/report.js";
import type { SwidFile } from "../formats/swid-xml/file.js";
import type { ReadTag } from "../formats/tags.js";
import { isElement, type XmlElement } from "../formats/xml/tree.js";
import type { FoundSignature } from "../signing/swid/signature.js";
import { describeSignatures } from "../signing/xmldsig/describe.js";
import { base64Of, partsAt, signaturesIn } from "../signing/xmldsig/elements.js";
import type { ClaimedSigner } from "./manifest.js";

/** What the XML signatures in a file claim about their signers. */
export function signersInside(xml: SwidFile, tags: readonly ReadTag[]): ClaimedSigner[] {
  const keys = xml.documents
    .flatMap(({ root }) => signaturesIn(root))
    .map((signature) => partsAt(signature, "KeyInfo", "KeyValue").flatMap(numbersIn));
  return describeSignatures(xml).map(({ algorithm, keyName, certificates, tag }, index) => ({
    algorithm: algorithm || undefined,
    keyId: keyName,
    certificates,
    publicKey: keys[index]?.length ? concat(keys[index]) : undefined,
    tag: tag === undefined ? undefined : tags[tag],
  }));
}

function numbersIn(element: XmlElement): Uint8Array[] {
  const children = element.children.filter(isElement);
  return children.length > 0 ? children.flatMap(numbersIn) : [base64Of(element) ?? new Uint8Array()];
}

/** What a detached signature, or the CMS around a tag, claims about its signers. */
export async function signersBeside(signature: Content, xml: SwidFile): Promise<ClaimedSigner[]> {
  const { signaturesBeside } = await import("../signing/swid/signature-file.js");
  return signersOf((await new Report().attempt(() => signaturesBeside(signature, xml))) ?? []);
}

/** A signature that is malformed, or is for other bytes, gives a signer with no key id and no certificates. */
export async function signersOf(signatures: readonly FoundSignature[]): Promise<ClaimedSigner[]> {
  const unheard = new Report();
  const parts = await Promise.all(signatures.map((one) => unheard.attempt(() => one.open(unheard))));
  return parts.map((one) => ({ keyId: one?.keyName, certificates: one?.certificates ?? [] }));
}
