import {
  createPrivateKey,
  type ED25519KeyPairOptions,
  generateKeyPairSync,
  type KeyObject,
} from "node:crypto";
import { calculateJwkThumbprint } from "jose/jwk/thumbprint";
import { exportJWK } from "jose/key/export";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { publicKeyObject, spkiOf } from "../../node/key-objects.js";
import {
  type Algorithm,
  algorithmNamed,
  keyType,
  type SignatureAlgorithm,
} from "../../signing/keys/algorithms.js";
import { parsePublicKey } from "../../signing/keys/public-key.js";
import { openKey, type SigningKeyOptions } from "./signing-key.js";

export type KeyFormat = "jwk" | "pem" | "der";

/** Makes a private key: ES256 as a JWK, unless told otherwise. PEM and DER are PKCS #8. */
export async function generateKey(
  options: { alg?: SignatureAlgorithm; format?: KeyFormat } = {},
): Promise<{ bytes: Uint8Array }> {
  const algorithm = algorithmNamed(options.alg ?? "ES256");
  return { bytes: await exportKey(newKey(algorithm), options.format, { alg: algorithm.name }) };
}

/** The public part of a key or a certificate. PEM and DER are SubjectPublicKeyInfo. */
export async function publicKey(
  key: Input,
  options: { format?: KeyFormat } & Pick<SigningKeyOptions, "passphrase" | "pkcs11Module"> = {},
): Promise<{ bytes: Uint8Array }> {
  const { publicKey: half, alg, kid } = await openKey(key, options, { maxSize: limits.size });
  return { bytes: await exportKey(publicKeyObject(half), options.format, { alg, kid }) };
}

/** The key is read back from PEM, since Node 20 can deadlock when it exports one that it has just made as a JWK. */
function newKey({ keys: [type] }: Algorithm): KeyObject {
  const encodings: ED25519KeyPairOptions<"pem", "pem"> = {
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
    publicKeyEncoding: { type: "spki", format: "pem" },
  };
  const { privateKey } =
    type === "RSA"
      ? generateKeyPairSync("rsa", { modulusLength: 3072, ...encodings })
      : type === "Ed25519"
        ? generateKeyPairSync("ed25519", encodings)
        : generateKeyPairSync("ec", { namedCurve: type as string, ...encodings });
  return createPrivateKey(privateKey);
}

async function exportKey(
  key: KeyObject,
  format: KeyFormat | undefined,
  { alg, kid }: { alg?: string; kid?: string },
): Promise<Uint8Array> {
  const type = key.type === "private" ? "pkcs8" : "spki";
  if (format === "der") return key.export({ type, format });
  if (format === "pem") return Buffer.from(key.export({ type, format }));
  const jwk = await exportJWK(key).catch(() => {
    throw failure(
      "unsupported",
      `this ${keyType(parsePublicKey(spkiOf(key)) as PublicKey)} key has no JWK form; write it as .pem or .der`,
    );
  });
  return Buffer.from(
    `${JSON.stringify({ ...jwk, alg, kid: kid ?? (await calculateJwkThumbprint(jwk)) }, null, 2)}\n`,
  );
}
