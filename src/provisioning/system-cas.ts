// The CAs that the operating system trusts. They serve TLS alone, and never a manifest's signature.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import tls from "node:tls";
import { pemBlocks, toPem } from "../core/pem.js";

/** Where the distributions keep their bundle. Only one of them is read. */
const bundles = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/pki/tls/cacert.pem",
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
const folders = ["/etc/ssl/certs", "/etc/pki/tls/certs"];
const LARGEST_FILE = 16 * 1024 * 1024;

/** This function exists from Node 22.15 on. */
const { getCACertificates } = tls as { getCACertificates?: (kind: "default" | "system") => string[] };

/** All the CAs that TLS should trust, as PEM. If the user gave any, they replace those of NODE_EXTRA_CA_CERTS. */
export function trustedForTls(given: readonly string[]): string[] {
  const usual =
    given.length > 0
      ? tls.rootCertificates
      : (getCACertificates?.("default") ?? [
          ...tls.rootCertificates,
          textIn(process.env.NODE_EXTRA_CA_CERTS ?? ""),
        ]);
  // Each certificate is passed separately, since OpenSSL stops reading a bundle at the first damaged one.
  const certificates = [...usual, ...systemCas(), ...given]
    .flatMap(pemBlocks)
    .flatMap(({ label, der }) => (label === "CERTIFICATE" && der ? toPem(label, der) : []));
  return [...new Set(certificates)];
}

/** Looks for the system's CAs in the same places as Go does, and therefore as cocli does. */
function systemCas(): string[] {
  const { SSL_CERT_FILE, SSL_CERT_DIR } = process.env;
  const bundle = (SSL_CERT_FILE ? [SSL_CERT_FILE] : bundles).map(textIn).find(Boolean) ?? "";
  const loose = (SSL_CERT_DIR ? SSL_CERT_DIR.split(delimiter) : folders).flatMap(filesIn).map(textIn);
  const hasKeychain = process.platform === "darwin" || process.platform === "win32";
  return [bundle, ...loose, ...((hasKeychain && getCACertificates?.("system")) || [])];
}

// What is missing or cannot be read adds no CA. If that matters, the handshake fails and says so.

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function textIn(file: string): string {
  try {
    const stats = statSync(file);
    return stats.isFile() && stats.size <= LARGEST_FILE ? readFileSync(file, "latin1") : "";
  } catch {
    return "";
  }
}
