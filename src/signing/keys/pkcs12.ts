import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Content } from "../../core/input.js";
import { type Certificate, parseCertificate } from "../x509/certificate.js";
import { leafFirst, readCertificates } from "../x509/certificates.js";
import { pkcs12In } from "../x509/file-kind.js";
import { type KeyPair, privatePair } from "./key-pair.js";
import { askFor, type Passphrase } from "./passphrase.js";

async function open(
  file: string,
  der: Uint8Array,
  passphrase: Passphrase | undefined,
): Promise<{ keys: Uint8Array[]; certificates: Certificate[] }> {
  const contents = await host.crypto.openPkcs12?.(file, der, () => askFor(passphrase, file));
  if (!contents)
    throw failure("unsupported", "corimkit/web reads no PKCS #12; give the certificate in PEM or DER", {
      file,
    });
  const certificates = contents.certificates.map((raw) => parseCertificate(raw));
  if (certificates.every((certificate) => certificate !== undefined)) return { ...contents, certificates };
  const message = `certificate ${certificates.indexOf(undefined) + 1} of this PKCS #12 file cannot be read; export it again`;
  throw failure("certificate-invalid", message, { file });
}

/** The file's one private key, with its certificates. If it has no private key, the key of its leaf certificate. */
export async function readPkcs12Key(
  file: string,
  der: Uint8Array,
  passphrase: Passphrase | undefined,
): Promise<KeyPair> {
  const { keys, certificates } = await open(file, der, passphrase);
  if (keys.length > 1)
    throw failure("key-invalid", `this PKCS #12 file has ${keys.length} keys; export the one to use`, {
      file,
    });
  const pair = keys[0] ? await privatePair({ der: keys[0] }) : leafFirst(certificates)[0];
  if (!pair)
    throw failure("key-invalid", "this PKCS #12 file has no key that can be read; export it again", { file });
  return "raw" in pair ? { publicKey: pair.publicKey, certificates } : { ...pair, certificates };
}

/** Works like `readCertificates`, and also opens PKCS #12 with the passphrase. */
export async function certificatesIn(
  content: Content,
  passphrase: Passphrase | undefined,
): Promise<Certificate[]> {
  const { file } = content;
  const der = pkcs12In(content);
  if (!der) return readCertificates(content);
  const { certificates } = await open(file, der, passphrase);
  if (certificates.length > 0) return certificates;
  throw failure("wrong-kind", "this PKCS #12 file has no certificate; export it with one", { file });
}
