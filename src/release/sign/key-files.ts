import {
  createPrivateKey,
  type ED25519KeyPairOptions,
  generateKeyPairSync,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import type { JWK } from "jose";
import { calculateJwkThumbprint } from "jose/jwk/thumbprint";
import { exportJWK } from "jose/key/export";
import { toBase64Url } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { toPem } from "../../core/pem.js";
import { publicKeyObject, spkiOf } from "../../node/key-objects.js";
import {
  type Algorithm,
  algorithmNamed,
  keyType,
  type SignatureAlgorithm,
} from "../../signing/keys/algorithms.js";
import { type KeyPair, privatePair } from "../../signing/keys/key-pair.js";
import { mlDsaPkcs8, type ParameterSet, parameterSetNamed, SEED_SIZE } from "../../signing/keys/ml-dsa.js";
import { parsePublicKey } from "../../signing/keys/public-key.js";
import { openKey, type SigningKeyOptions } from "./signing-key.js";

export type KeyFormat = "jwk" | "pem" | "der";

/** Makes a private key: ES256 as a JWK, unless told otherwise. PEM and DER are PKCS #8. */
export async function generateKey(
  options: { alg?: SignatureAlgorithm; format?: KeyFormat } = {},
): Promise<{ bytes: Uint8Array }> {
  const algorithm = algorithmNamed(options.alg ?? "ES256");
  const set = parameterSetNamed(algorithm.name);
  if (set) return { bytes: await newMlDsaKey(set, options.format) };
  return { bytes: await exportKey(newKey(algorithm), options.format, { alg: algorithm.name }) };
}

/** The public part of a key or a certificate. PEM and DER are SubjectPublicKeyInfo. */
export async function publicKey(
  key: Input,
  options: { format?: KeyFormat } & Pick<SigningKeyOptions, "passphrase" | "pkcs11Module"> = {},
): Promise<{ bytes: Uint8Array }> {
  const { publicKey: half, alg, kid } = await openKey(key, options, { maxSize: limits.size });
  if (parameterSetNamed(keyType(half)))
    return { bytes: await inFormat(options.format, "PUBLIC KEY", half.spki, { ...mlDsaJwk(half), kid }) };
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
        : type === "Ed448"
          ? generateKeyPairSync("ed448", encodings)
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
  return jwkFile({ ...jwk, alg, kid });
}

/** Node 20 has no KeyObject for ML-DSA, so its keys are written here. */
async function newMlDsaKey(set: ParameterSet, format: KeyFormat | undefined): Promise<Uint8Array> {
  const seed = randomBytes(SEED_SIZE);
  const der = mlDsaPkcs8(set, seed);
  const pair = (await privatePair({ der })) as KeyPair;
  return inFormat(format, "PRIVATE KEY", der, { ...mlDsaJwk(pair.publicKey), priv: toBase64Url(seed) });
}

/** RFC 9964. */
function mlDsaJwk(key: PublicKey): JWK {
  return { kty: "AKP", alg: keyType(key), pub: toBase64Url(key.value) };
}

async function inFormat(
  format: KeyFormat | undefined,
  label: string,
  der: Uint8Array,
  jwk: JWK,
): Promise<Uint8Array> {
  if (format === "der") return Buffer.from(der);
  return format === "pem" ? Buffer.from(`${toPem(label, der)}\n`) : jwkFile(jwk);
}

async function jwkFile(jwk: JWK): Promise<Uint8Array> {
  const kid = jwk.kid ?? (await calculateJwkThumbprint(jwk));
  return Buffer.from(`${JSON.stringify({ ...jwk, kid }, null, 2)}\n`);
}
