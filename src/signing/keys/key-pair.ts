import type { PrivateKey, PrivateKeySource, PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Certificate } from "../x509/certificate.js";
import { parsePublicKey } from "./public-key.js";

export interface KeyPair {
  readonly publicKey: PublicKey;
  readonly privateKey?: PrivateKey;
  /** The certificates that are stored with the key, in PKCS #12 or in a token. They are in no particular order. */
  readonly certificates?: readonly Certificate[];
}

/** Throws where the platform reads no private keys. */
export function requirePrivateKeys(file: string): void {
  if (host.crypto.readPrivateKey) return;
  const message = "corimkit/web reads no private key in PEM or DER; give its public key or its certificate";
  throw failure("unsupported", message, { file });
}

/** Returns nothing if the key is damaged or the passphrase is wrong. */
export async function privatePair(source: PrivateKeySource): Promise<KeyPair | undefined> {
  const privateKey = await host.crypto.readPrivateKey?.(source);
  const publicKey = privateKey && parsePublicKey(privateKey.spki);
  return publicKey && { publicKey, privateKey };
}

export function publicPair(publicKey: PublicKey | undefined): KeyPair | undefined {
  return publicKey && { publicKey };
}
