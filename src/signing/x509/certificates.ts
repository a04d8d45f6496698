import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Period } from "../../formats/common/validity.js";
import { unbundledItems } from "./bundle.js";
import type { Certificate } from "./certificate.js";
import { parseCertificate } from "./certificate.js";
import { hasLabel, wrongKindOfItems } from "./file-kind.js";

/** Every certificate in a PEM, DER or PKCS #7 file. There is at least one. */
export function readCertificates(content: Content): Certificate[] {
  const all = unbundledItems(content);
  const items = all.filter((item) => hasLabel(item, "CERTIFICATE"));
  if (items.length === 0 && all.some(({ label }) => label === "TRUSTED CERTIFICATE")) {
    throw failure(
      "unsupported",
      "OpenSSL's trust settings cannot be judged; write the plain certificate with openssl x509",
      { file: content.file },
    );
  }
  const certificates = items.map(({ der }) => der && parseCertificate(der));
  if (items.length === 0 || (!certificates[0] && items[0]?.label === "")) {
    throw wrongKindOfItems(content, "a certificate");
  }
  if (certificates.every((certificate) => certificate !== undefined)) return certificates;
  const message = `certificate ${certificates.indexOf(undefined) + 1} is damaged or cut short; export it again`;
  throw failure("certificate-invalid", message, { file: content.file });
}

/** Sorts certificates so that those that issued none of the others come first. */
export function leafFirst(certificates: readonly Certificate[]): Certificate[] {
  const issuers = new Set(certificates.flatMap(({ subject, issuer }) => (subject === issuer ? [] : issuer)));
  const rank = ({ subject, issuer }: Certificate): number =>
    Number(issuers.has(subject)) * 2 + Number(subject === issuer);
  return [...certificates].sort((a, b) => rank(a) - rank(b));
}

export function distinguishedName(name: string | undefined): string {
  return (name ?? "").replaceAll("\n", ", ");
}

export function describeCertificate({ subject }: Certificate): string {
  return `the certificate "${distinguishedName(subject)}"`;
}

export function certificatePeriod(certificate: Certificate): Period & { start: number; end: number } {
  return { of: describeCertificate(certificate), start: certificate.notBefore, end: certificate.notAfter };
}
