import { createSecureContext } from "node:tls";
import { failure } from "../core/findings.js";
import { type Input, type InputRules, readInput, readKeyInput } from "../core/input.js";
import { toPem } from "../core/pem.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { privateKeyObject } from "../node/key-objects.js";
import { sameKey } from "../signing/keys/public-key.js";
import type { Certificate } from "../signing/x509/certificate.js";
import { describeCertificate, readCertificates } from "../signing/x509/certificates.js";

/** What one end of a TLS connection presents, in PEM. */
export interface TlsIdentity {
  readonly cert: string;
  readonly key: string;
}

/**
 * Reads a certificate and its key, which may be in the same file. `role` is the prefix of their flags, as in
 * --client-cert.
 */
export async function readTlsIdentity(
  cert: Input | undefined,
  key: Input | undefined,
  role: "client" | "tls",
  rules: InputRules,
): Promise<TlsIdentity | undefined> {
  if (cert === undefined) {
    if (key === undefined) return undefined;
    throw failure("usage", `--${role}-key needs --${role}-cert`);
  }
  const certFile = readInput(cert, rules);
  const passphrase = (): never => refuseEncrypted(role);
  const { certificatesIn } = await import("../signing/keys/pkcs12.js");
  const chain = await certificatesIn(certFile, passphrase);
  if (key === undefined && !holdsPrivateKey(certFile.bytes)) {
    throw failure("usage", `--${role}-cert needs --${role}-key, unless its file holds the key too`);
  }
  const { readKey, withPrivatePart } = await import("../signing/keys/keys.js");
  const { publicKey, privateKey, file } = withPrivatePart(
    await readKey(key === undefined ? certFile : readKeyInput(key, rules), { passphrase }),
  );
  const own = chain.find((certificate) => sameKey(certificate.publicKey, publicKey));
  if (!own) {
    throw failure(
      "key-mismatch",
      `this key belongs to no certificate in ${certFile.file}; check --${role}-cert and --${role}-key`,
      { file },
    );
  }
  const identity = {
    cert: [own, ...chain.filter((certificate) => certificate !== own)].map(certificatePem).join(""),
    key: privateKeyObject(privateKey).export({ type: "pkcs8", format: "pem" }).toString(),
  };
  try {
    createSecureContext(identity);
  } catch (error) {
    throw failure(
      "certificate-invalid",
      `TLS cannot use ${describeCertificate(own)} (${(error as Error).message}); have another one issued`,
      { file: certFile.file },
    );
  }
  return identity;
}

function refuseEncrypted(role: string): never {
  throw failure(
    "passphrase",
    `the key of --${role}-cert is encrypted; decrypt it with openssl pkey or pkcs12, and pipe it in as --${role}-key -`,
  );
}

export function readCaCerts(inputs: readonly Input[], rules: InputRules): string[] {
  return inputs.flatMap((input) => readCertificates(readInput(input, rules))).map(certificatePem);
}

function certificatePem({ raw }: Certificate): string {
  return `${toPem("CERTIFICATE", raw)}\n`;
}
