// Whether one certificate fits as the issuer of another, by the tests of OpenSSL's X509_check_issued.
import { sameBytes } from "../../core/bytes.js";
import type { Certificate } from "./certificate.js";
import { allowsUsage, ExtensionId, KeyUsage } from "./certificate-parts.js";
import { childrenOf, Der, type DerItem, derItem, derSequence, unlessMalformed } from "./der-item.js";
import { extensionShapes, PROXY_CERT_INFO } from "./extension-shapes.js";
import { fitsSignature, isSignedBy } from "./signature-algorithms.js";
import { writtenName } from "./written-name.js";

const [KEY_IDENTIFIER, AUTHORITY_ISSUER, AUTHORITY_SERIAL, DIRECTORY_NAME] = [0x80, 0xa1, 0x82, 0xa4];

type Extensions = ReadonlyMap<string, DerItem>;

/** Checks everything but the signature: the names, the authority key identifier, the type of key and the key usage. */
export function fitsAsIssuer(issuer: Certificate, certificate: Certificate): boolean {
  if (issuer.subjectKey !== certificate.issuerKey) return false;
  const [above, own] = [soundExtensions(issuer), soundExtensions(certificate)];
  if (!above || !own) return false;
  return (
    isAuthority(issuer, above, own.get(ExtensionId.authorityKeyIdentifier)) &&
    fitsSignature(certificate, issuer.publicKey) &&
    allowsUsage(
      above.get(ExtensionId.keyUsage),
      own.has(PROXY_CERT_INFO) ? KeyUsage.digitalSignature : KeyUsage.keyCertSign,
    )
  );
}

/** Whether the issuer fits and its key signed the certificate. For a bare key, only the signature is checked. */
export async function isIssuedBy(
  certificate: Certificate,
  issuer: Pick<Certificate, "publicKey"> & { readonly certificate?: Certificate },
): Promise<boolean> {
  if (issuer.certificate && !fitsAsIssuer(issuer.certificate, certificate)) return false;
  return isSignedBy(certificate, issuer.publicKey);
}

/** Whether the basic constraints and the key usage make it a CA, and its other extensions are well formed. */
export function isValidCa(certificate: Certificate): boolean {
  const extensions = soundExtensions(certificate);
  return (
    extensions !== undefined &&
    saysCa(extensions) &&
    allowsUsage(extensions.get(ExtensionId.keyUsage), KeyUsage.keyCertSign)
  );
}

/** The extensions whose form is known. Returns nothing if one of them is malformed or appears twice. */
function soundExtensions(certificate: Certificate): Extensions | undefined {
  const found = new Map<string, DerItem>();
  for (const { id, value } of certificate.extensions) {
    const shape = extensionShapes.get(id);
    if (!shape) continue;
    const item = unlessMalformed(() => derSequence(value, 1)[0]);
    if (!item || !shape(item) || found.has(id)) return undefined;
    found.set(id, item);
  }
  const isOddProxy = found.has(PROXY_CERT_INFO) && (saysCa(found) || found.has(ExtensionId.subjectAltName));
  return isOddProxy ? undefined : found;
}

function saysCa(extensions: Extensions): boolean {
  const constraints = extensions.get(ExtensionId.basicConstraints);
  const [first] = constraints ? childrenOf(constraints) : [];
  return first?.tag === Der.boolean && first.content[0] !== 0;
}

/** Each part of an authority key identifier must fit, but a key identifier only where the issuer has its own. */
function isAuthority(issuer: Certificate, extensions: Extensions, identifier: DerItem | undefined): boolean {
  const own = extensions.get(ExtensionId.subjectKeyIdentifier);
  return (identifier ? childrenOf(identifier) : []).every(({ tag, content }) => {
    if (tag === KEY_IDENTIFIER) return !own || sameBytes(content, own.content);
    if (tag === AUTHORITY_SERIAL) return sameBytes(content, issuer.serialNumber);
    const name = tag === AUTHORITY_ISSUER && derSequence(content).find((one) => one.tag === DIRECTORY_NAME);
    return !name || unlessMalformed(() => writtenName(derItem(name.content)).key) === issuer.issuerKey;
  });
}
