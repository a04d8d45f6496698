import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { holdsPrivateKey, isEncryptedKey } from "../../core/private-key.js";
import { asTextOrLatin1 } from "../../core/text.js";
import { unbundledItems } from "../x509/bundle.js";
import { parseCertificate } from "../x509/certificate.js";
import { leafFirst, readCertificates } from "../x509/certificates.js";
import { derSequence, unlessMalformed } from "../x509/der-item.js";
import { pkcs12In } from "../x509/file-kind.js";
import { wrongKindOfFile } from "./der.js";
import { type KeyPair, privatePair, publicPair, requirePrivateKeys } from "./key-pair.js";
import { askFor, type Passphrase } from "./passphrase.js";
import { readPkcs12Key } from "./pkcs12.js";
import { parsePublicKey, rsaPublicKey, rsaSpki, subjectPublicKeyInfo } from "./public-key.js";

/** Reads a private key, a public key or a certificate's key, as PEM, DER, PKCS #7 or PKCS #12. */
export async function readDerKey(content: Content, passphrase: Passphrase | undefined): Promise<KeyPair> {
  const { file, bytes } = content;
  const pkcs12 = pkcs12In(content);
  if (pkcs12) return readPkcs12Key(file, pkcs12, passphrase);
  const items = unbundledItems(content).filter(({ label }) => label !== "EC PARAMETERS");
  const [privateKeys = [], publicKeys = []] = ["PRIVATE KEY", "PUBLIC KEY"].map((kind) =>
    items.filter(({ label }) => label.endsWith(kind)),
  );
  if (privateKeys.length > 1 || publicKeys.length > 1) {
    throw failure("key-invalid", "this file has several keys; give a file with the one to use", { file });
  }
  const item = privateKeys[0] ?? publicKeys[0] ?? items[0];
  const der = item?.bundled ? leafFirst(readCertificates(content))[0]?.raw : item?.der;
  if (der && isEncryptedKey(der)) return decrypt({ der }, passphrase, file);
  const traditional = traditionalEncryptedKey(asTextOrLatin1(bytes));
  if (traditional) return decrypt({ pem: traditional }, passphrase, file);

  const key = der && (publicPair(publicKeyIn(der)) ?? (await privatePair({ der })));
  if (key) return key;
  if (holdsPrivateKey(bytes)) requirePrivateKeys(file);
  if (item?.label)
    throw failure(
      "key-invalid",
      "this PEM block is damaged, or holds no key or certificate; export it again",
      { file },
    );
  if (!holdsPrivateKey(bytes)) throw wrongKindOfFile(content, "a key");
  throw failure("key-invalid", "this private key is damaged; write it out again with openssl pkey", { file });
}

/**
 * Finds an encrypted key in OpenSSL's form from before PKCS #8, and restores the line ends and the blank line that
 * OpenSSL needs.
 */
function traditionalEncryptedKey(text: string): string | undefined {
  const [, label, cipher, body] =
    /-----BEGIN ([A-Z]+ PRIVATE KEY)-----\s+Proc-Type: 4,ENCRYPTED\s+DEK-Info: (\S+)([^-]*)-----END /.exec(
      text,
    ) ?? [];
  const lines = body?.trim().split(/\s+/).join("\n");
  return (
    label &&
    `-----BEGIN ${label}-----\nProc-Type: 4,ENCRYPTED\nDEK-Info: ${cipher}\n\n${lines}\n-----END ${label}-----\n`
  );
}

async function decrypt(
  input: { der: Uint8Array } | { pem: string },
  source: Passphrase | undefined,
  file: string,
): Promise<KeyPair> {
  requirePrivateKeys(file);
  const passphrase = await askFor(source, file);
  if (passphrase === undefined) {
    throw failure(
      "passphrase",
      "the key is encrypted; give its passphrase with --passphrase-file or CORIMKIT_PASSPHRASE",
      { file },
    );
  }
  const key = await privatePair({ ...input, passphrase });
  if (key) return key;
  throw failure(
    "passphrase",
    "the passphrase does not open this key; check it, and that the key's cipher is AES or 3DES",
    { file },
  );
}

/**
 * The key of a SubjectPublicKeyInfo, an RSAPublicKey or a certificate. OpenSSL's trust settings after a certificate are
 * ignored.
 */
function publicKeyIn(der: Uint8Array): PublicKey | undefined {
  const item = unlessMalformed(() => derSequence(der, 1)[0]);
  if (!item) return undefined;
  if (rsaPublicKey(item)) return parsePublicKey(rsaSpki(item.bytes));
  return subjectPublicKeyInfo(item) ? parsePublicKey(item.bytes) : parseCertificate(item.bytes)?.publicKey;
}
