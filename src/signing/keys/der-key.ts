import {
  createPrivateKey,
  createPublicKey,
  type KeyObject,
  type PrivateKeyInput,
  X509Certificate,
} from "node:crypto";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { holdsPrivateKey, isEncryptedKey } from "../../core/private-key.js";
import { asTextOrLatin1 } from "../../core/text.js";
import { derItems, wrongKindOfFile } from "./der.js";
import { askFor, type Passphrase } from "./passphrase.js";

/** Reads a private key, a public key or a certificate's key, as PEM or DER. */
export async function readDerKey(content: Content, passphrase: Passphrase | undefined): Promise<KeyObject> {
  const { file, bytes } = content;
  const items = derItems(content).filter(({ label }) => label !== "EC PARAMETERS");
  const [privateKeys = [], publicKeys = []] = ["PRIVATE KEY", "PUBLIC KEY"].map((kind) =>
    items.filter(({ label }) => label.endsWith(kind)),
  );
  if (privateKeys.length > 1 || publicKeys.length > 1) {
    throw failure("key-invalid", "this file has several keys; give a file with the one to use", { file });
  }
  const item = privateKeys[0] ?? publicKeys[0] ?? items[0];
  const der = item?.der && Buffer.from(item.der);
  if (der && isEncryptedKey(der))
    return decrypt({ key: der, format: "der", type: "pkcs8" }, passphrase, file);
  const traditional = traditionalEncryptedKey(asTextOrLatin1(bytes));
  if (traditional) return decrypt({ key: traditional }, passphrase, file);

  const key = der && keyFromDer(der);
  if (key) return key;
  if (item?.label)
    throw failure(
      "key-invalid",
      "this PEM block is damaged, or holds no key or certificate; export it again",
      { file },
    );
  if (!holdsPrivateKey(bytes)) throw wrongKindOfFile(content, "a key");
  throw failure(
    "key-invalid",
    "this private key is damaged, or in PKCS #12; write it out again with openssl pkey or pkcs12",
    { file },
  );
}

/** OpenSSL's form from before PKCS #8, with the line ends and the blank line that OpenSSL needs. */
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
  input: PrivateKeyInput,
  source: Passphrase | undefined,
  file: string,
): Promise<KeyObject> {
  const passphrase = await askFor(source, file);
  if (passphrase === undefined) {
    throw failure(
      "passphrase",
      "the key is encrypted; give its passphrase with --passphrase-file or CORIMKIT_PASSPHRASE",
      { file },
    );
  }
  try {
    return createPrivateKey({ ...input, passphrase });
  } catch {
    throw failure(
      "passphrase",
      "the passphrase does not open this key; check it, and that the key's cipher is AES or 3DES",
      { file },
    );
  }
}

function keyFromDer(key: Buffer): KeyObject | undefined {
  const readings: (() => KeyObject)[] = [
    () => createPrivateKey({ key, format: "der", type: "pkcs8" }),
    () => createPrivateKey({ key, format: "der", type: "sec1" }),
    () => createPrivateKey({ key, format: "der", type: "pkcs1" }),
    () => createPublicKey({ key, format: "der", type: "spki" }),
    () => new X509Certificate(key).publicKey,
    () => createPublicKey({ key, format: "der", type: "pkcs1" }),
  ];
  for (const read of readings) {
    try {
      return read();
    } catch {
      // DER does not say what it holds, so each reading is tried.
    }
  }
  return undefined;
}
