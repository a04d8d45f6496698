// Who made a time-stamp token, and whether their certificate is for that (RFC 3161, sections 2.3 and 2.4.2).
import { sameBytes } from "../../core/bytes.js";
import type { HashName } from "../../core/crypto.js";
import { host } from "../../core/host.js";
import { identifies } from "../cms/signer-identifier.js";
import { methodOf } from "../cms/verify.js";
import { digestIds, digestOf, hashes } from "../keys/digests.js";
import { fromDerSignature } from "../keys/ecdsa-signature.js";
import { schemeOf, signatureHolds } from "../keys/signature-scheme.js";
import type { Certificate } from "../x509/certificate.js";
import { ExtensionId, extensionOf, KeyUsage, partsOf } from "../x509/certificate-parts.js";
import { describeCertificate } from "../x509/certificates.js";
import { childrenOf, Der, derItem, expectDer, oidOf, unlessMalformed } from "../x509/der-item.js";
import { ANY_EXTENDED_KEY_USAGE, EXTENDED_KEY_USAGE, type PathPurpose } from "../x509/purposes.js";
import { badToken, type TimeStampToken, TST_INFO } from "./token.js";

const TIME_STAMPING = "1.3.6.1.5.5.7.3.8";
/** RFC 2634 and RFC 5816. */
const [SIGNING_CERTIFICATE, SIGNING_CERTIFICATE_V2] = [
  "1.2.840.113549.1.9.16.2.12",
  "1.2.840.113549.1.9.16.2.47",
];

/**
 * The CAs above an authority may also allow any purpose. The authority's own key usage is judged by
 * `whyNotForTimeStamping`.
 */
export const timeStamping: PathPurpose = {
  keyPurposes: [TIME_STAMPING, ANY_EXTENDED_KEY_USAGE],
  lack: "timeStamping; use an authority whose certificates were issued for time stamps",
  signsNothing: true,
};

/**
 * Finds the certificate that signed the token, among the token's own and those `given`. Returns nothing if it is not
 * there, and throws if the signature does not hold.
 */
export async function authorityOf(
  token: TimeStampToken,
  given: readonly Certificate[],
): Promise<Certificate | undefined> {
  const { signer, content, place } = token;
  const { attributes } = signer;
  const method = methodOf(signer, place.file);
  if (attributes?.contentType !== TST_INFO) throw badToken("was not signed as a time stamp", place);
  if (!sameBytes(digestOf(content, method.hash), attributes.messageDigest))
    throw badToken("was changed after the authority signed it", place);
  const named = [...token.certificates, ...given].filter((one) => identifies(signer.id, one));
  if (named.length === 0) return undefined;
  const certificate = named.find((one) => unlessMalformed(() => isSigningCertificate(one, attributes.bytes)));
  if (!certificate) throw badToken("does not name its authority's certificate in a signed attribute", place);
  const { publicKey } = certificate;
  const value = fromDerSignature(signer.signature, publicKey) ?? signer.signature;
  if (await signatureHolds(attributes.bytes, value, schemeOf(method), publicKey)) return certificate;
  throw badToken(`was not signed by the key of ${describeCertificate(certificate)}`, place);
}

/**
 * Whether the signed attributes name this certificate: the first ESSCertID of each signing-certificate attribute must
 * be its hash.
 */
function isSigningCertificate({ raw }: Certificate, attributes: Uint8Array): boolean {
  const verdicts = childrenOf(derItem(attributes), Der.set).flatMap((attribute) => {
    const [type, values] = childrenOf(attribute);
    const id = oidOf(type);
    if (id !== SIGNING_CERTIFICATE && id !== SIGNING_CERTIFICATE_V2) return [];
    const [certs] = childrenOf(childrenOf(values, Der.set)[0]);
    const fields = childrenOf(childrenOf(certs)[0]);
    const stated = fields[0]?.tag === Der.sequence ? oidOf(childrenOf(fields.shift())[0]) : undefined;
    const usual = id === SIGNING_CERTIFICATE ? "SHA-1" : "SHA-256";
    const hash = stated === undefined ? usual : hashes.find((name) => digestIds[name] === stated);
    const { content } = expectDer(fields[0], Der.octetString);
    return hash !== undefined && sameBytes(host.crypto.digest(hash.toLowerCase() as HashName, raw), content);
  });
  return verdicts.length > 0 && verdicts.every(Boolean);
}

/**
 * A time-stamping certificate must be for that purpose alone. Otherwise any signer under the same root could date its
 * own signatures.
 */
export function whyNotForTimeStamping(certificate: Certificate): string | undefined {
  const isFit = unlessMalformed(() => {
    const extension = partsOf(certificate).extensions.get(EXTENDED_KEY_USAGE);
    return extension?.critical && childrenOf(derItem(extension.value)).map(oidOf).join() === TIME_STAMPING;
  });
  const name = describeCertificate(certificate);
  if (!isFit)
    return `${name} is not for time stamps: it needs a critical extended key usage with timeStamping alone`;
  if (unlessMalformed(() => maySignTokens(certificate))) return undefined;
  return `${name} is not for time stamps: its key usage needs digitalSignature or nonRepudiation`;
}

/** RFC 5280, section 4.2.1.12, allows either bit with timeStamping. */
function maySignTokens(certificate: Certificate): boolean {
  const usage = extensionOf(certificate, ExtensionId.keyUsage);
  return !usage || ((usage.content[1] ?? 0) & (KeyUsage.digitalSignature | KeyUsage.nonRepudiation)) !== 0;
}
