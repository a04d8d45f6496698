import { X509Certificate } from "node:crypto";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { Period } from "../../formats/common/validity.js";
import { derItems } from "../keys/der.js";
import { hasLabel, wrongKindOfItems } from "./file-kind.js";

/** Every certificate in a PEM or DER file. There is at least one. */
export function readCertificates(content: Content): X509Certificate[] {
  const all = derItems(content);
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

export function parseCertificate(der: Uint8Array): X509Certificate | undefined {
  try {
    const certificate = new X509Certificate(der);
    // Node also takes PEM and ignores what follows, and decodes the key only when it is asked for.
    return certificate.raw.equals(der) && certificate.publicKey ? certificate : undefined;
  } catch {
    return undefined;
  }
}

/** Those that issued none of the others come first. */
export function leafFirst(certificates: readonly X509Certificate[]): X509Certificate[] {
  const issuers = new Set(certificates.flatMap(({ subject, issuer }) => (subject === issuer ? [] : issuer)));
  const rank = ({ subject, issuer }: X509Certificate): number =>
    Number(issuers.has(subject)) * 2 + Number(subject === issuer);
  return [...certificates].sort((a, b) => rank(a) - rank(b));
}

export function distinguishedName(name: string | undefined): string {
  return (name ?? "").replaceAll("\n", ", ");
}

export function describeCertificate({ subject }: X509Certificate): string {
  return `the certificate "${distinguishedName(subject)}"`;
}

export function certificatePeriod(certificate: X509Certificate): Period & { start: number; end: number } {
  const [start, end] = [secondsOf(certificate.validFrom), secondsOf(certificate.validTo)];
  return { of: describeCertificate(certificate), start, end };
}

/** From OpenSSL's "Jan  1 00:00:00 2030 GMT". `Date.parse` alone would take the year 49 for 2049. */
function secondsOf(time: string): number {
  const [, day, year] = /^(.+) (\d+) GMT$/.exec(time) ?? [];
  return new Date(`${day} 2000 GMT`).setUTCFullYear(Number(year)) / 1000;
}
