import { filterAwaited } from "../../core/awaited.js";
import { failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { isTokenUri } from "../../core/private-key.js";
import { Report } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import type { Key } from "../../signing/keys/keys.js";
import { certificatesIn } from "../../signing/keys/pkcs12.js";
import { sameKey } from "../../signing/keys/public-key.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { fingerprintOf } from "../../signing/x509/certificate.js";
import {
  certificatePeriod,
  describeCertificate,
  distinguishedName,
} from "../../signing/x509/certificates.js";
import { isSignedBy } from "../../signing/x509/signature-algorithms.js";
import type { SigningKeyOptions } from "./signing-key.js";

interface ChainOptions extends Pick<SigningKeyOptions, "key" | "cert" | "passphrase"> {
  intermediates?: readonly Input[];
}

interface CertificateInFile {
  readonly file: string;
  readonly certificate: Certificate;
}

/** The certificates of x5chain: the key's own, then each one's issuer (RFC 9360, section 2), then any others. */
export async function readChain(options: ChainOptions, key: Key, report: Report): Promise<Certificate[]> {
  const { cert, intermediates = [], passphrase } = options;
  const read = async (input: Input): Promise<CertificateInFile[]> => {
    const content = readInput(input, report);
    return (await certificatesIn(content, passphrase)).map((certificate) => ({
      file: content.file,
      certificate,
    }));
  };
  const stored = (key.certificates ?? []).map((certificate) => ({ file: key.file, certificate }));
  // A PKCS #12 file that is named twice is opened once, so that its passphrase is asked for once.
  const isStored = cert === undefined || (stored.length > 0 && cert === (options.key ?? cert));
  const own = isStored ? stored : await read(cert);
  if (own.length === 0) {
    if (intermediates.length === 0) return [];
    throw failure("usage", "intermediates need the signer's own certificate; add --cert");
  }
  const signer = signerAmong(own, key);
  const given: CertificateInFile[] = [];
  for (const input of intermediates) given.push(...(await read(input)));
  const all = [
    ...new Map([signer, ...own, ...given].map((entry) => [fingerprintOf(entry.certificate), entry])).values(),
  ];
  if (all.length > limits.chain) {
    throw failure(
      "limit-chain",
      `the chain has ${all.length} certificates, over the limit of ${limits.chain}; give only those on the path`,
      { file: signer.file },
    );
  }
  const path = await pathIn(all);
  const others = all.filter((entry) => !path.includes(entry));
  if (path.length === 1 && others[0] && (given.length > 0 || !(await isSelfSigned(signer))))
    throw noIssuerAmong(others, signer);
  for (const { file, certificate } of others) {
    const message = `${describeCertificate(certificate)} is not on the signer's path, and is carried after it; leave it out unless a verifier needs it`;
    report.notice("chain-untrusted", message, { file });
  }
  const chain = [...path, ...others];
  // A token's certificates are included without being asked for, so their faults must not fail a run with --strict.
  const isUnasked = isStored && isTokenUri(key.file);
  const faults = isUnasked ? new Report() : report;
  await warnOfFaults(chain, faults);
  if (isUnasked) for (const finding of faults.findings) report.add({ ...finding, severity: "notice" });
  return chain.map(({ certificate }) => certificate);
}

function signerAmong(own: readonly CertificateInFile[], key: Key): CertificateInFile {
  const signer = own.find(({ certificate }) => sameKey(certificate.publicKey, key.publicKey));
  if (signer) return signer;
  const { file, certificate } = own[0] as CertificateInFile;
  const message = `${describeCertificate(certificate)} is not for the key in ${key.file}; give that key's certificate`;
  throw failure("key-mismatch", message, { file });
}

async function issued(
  { certificate: issuer }: CertificateInFile,
  { certificate }: CertificateInFile,
): Promise<boolean> {
  return issuer.subjectKey === certificate.issuerKey && isSignedBy(certificate, issuer.publicKey);
}

function isSelfSigned(entry: CertificateInFile): Promise<boolean> {
  return issued(entry, entry);
}

/**
 * The path from the first certificate towards its root. Of two certificates for one CA, the one that expires later is
 * taken.
 */
async function pathIn(all: readonly CertificateInFile[]): Promise<CertificateInFile[]> {
  const path = all.slice(0, 1);
  // The loop also visits the entries that it appends.
  for (const last of path) {
    const issuers = await filterAwaited(all, async (entry) => !path.includes(entry) && issued(entry, last));
    const [issuer] = issuers.sort((a, b) => b.certificate.notAfter - a.certificate.notAfter);
    if (issuer) path.push(issuer);
  }
  return path;
}

function noIssuerAmong(others: readonly CertificateInFile[], { certificate: own }: CertificateInFile): Error {
  const namesake = others.find(({ certificate }) => certificate.subjectKey === own.issuerKey);
  const issuer = `"${distinguishedName(own.issuer)}"`;
  const cause = namesake ? `the ${issuer} among them has another key` : `its issuer is ${issuer}`;
  return failure(
    "chain-untrusted",
    `none of the other certificates issued ${describeCertificate(own)}: ${cause}; give that CA's certificate with --intermediates, or the signer's alone`,
    { file: (namesake ?? (others[0] as CertificateInFile)).file },
  );
}

async function warnOfFaults(chain: readonly CertificateInFile[], report: Report): Promise<void> {
  const signer = chain[0] as CertificateInFile;
  const { objectionsTo } = await import("../../signing/x509/certificate-rules.js");
  for (const { code, message } of objectionsTo(signer.certificate, { anchor: true }, new Date())) {
    if (code !== "certificate-dates") {
      report.warning(code, `verify --trust-anchors will refuse this: ${message}`, { file: signer.file });
    }
  }
  for (const { file, certificate } of chain)
    warnOfDates([certificatePeriod(certificate)], file, new Date(), report);
}
