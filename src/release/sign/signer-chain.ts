import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import type { Report } from "../../core/report.js";
import { warnOfDates } from "../../formats/corim/read.js";
import type { Key } from "../../signing/keys/keys.js";
import { sameKey } from "../../signing/keys/public-key.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { fingerprintOf } from "../../signing/x509/certificate.js";
import { certificatePeriod, describeCertificate, readCertificates } from "../../signing/x509/certificates.js";

/** The certificates of x5chain, the key's own first. */
export async function readChain(
  { cert, intermediates = [] }: { cert?: Input; intermediates?: readonly Input[] },
  key: Key,
  report: Report,
): Promise<Certificate[]> {
  if (cert === undefined) {
    if (intermediates.length === 0) return [];
    throw failure("usage", "intermediates need the signer's own certificate; add --cert");
  }
  const read = (input: Input): { file: string; certificate: Certificate }[] => {
    const content = readInput(input, report);
    return readCertificates(content).map((certificate) => ({ file: content.file, certificate }));
  };
  const own = read(cert);
  const signer = own.find(({ certificate }) => sameKey(certificate.publicKey, key.publicKey));
  if (!signer) {
    const { file, certificate } = own[0] as (typeof own)[number];
    throw failure(
      "key-mismatch",
      `${describeCertificate(certificate)} is not for the key in ${key.file}; give that key's certificate`,
      { file },
    );
  }
  const chain = new Map(
    [signer, ...own, ...intermediates.flatMap(read)].map((entry) => [
      fingerprintOf(entry.certificate),
      entry,
    ]),
  );
  if (chain.size > limits.chain) {
    throw failure(
      "limit-chain",
      `the chain has ${chain.size} certificates, over the limit of ${limits.chain}; give only those on the path`,
      { file: signer.file },
    );
  }
  const { objectionsTo } = await import("../../signing/x509/certificate-rules.js");
  for (const { code, message } of objectionsTo(signer.certificate, { anchor: true }, new Date())) {
    if (code !== "certificate-dates") {
      report.warning(code, `verify --trust-anchors will refuse this: ${message}`, { file: signer.file });
    }
  }
  return [...chain.values()].map(({ file, certificate }) => {
    warnOfDates([certificatePeriod(certificate)], file, new Date(), report);
    return certificate;
  });
}
