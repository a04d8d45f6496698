// Converts between the plain keys of core/crypto.ts and Node's KeyObjects.
import {
  createPrivateKey,
  createPublicKey,
  type JsonWebKey,
  KeyObject,
  type PrivateKeyInput,
} from "node:crypto";
import { toHex } from "../core/bytes.js";
import type { PrivateKey, PrivateKeySource, PublicKey } from "../core/crypto.js";
import { failure } from "../core/findings.js";
import type { MlDsaSigner } from "../signing/keys/ml-dsa-library.js";

/** Decoded keys, by their SubjectPublicKeyInfo. Decoding a key takes OpenSSL longer than verifying with it. */
const publicObjects = new WeakMap<Uint8Array, KeyObject>();
const privateObjects = new WeakMap<PrivateKey, KeyObject>();
/** ML-DSA keys, where Node has no KeyObject for them. */
const librarySigners = new WeakMap<PrivateKey, MlDsaSigner>();

export function publicKeyObject({ spki }: Pick<PublicKey, "spki">): KeyObject {
  return publicObjects.get(spki) ?? createPublicKey({ key: Buffer.from(spki), format: "der", type: "spki" });
}

export function privateKeyObject(key: PrivateKey): KeyObject {
  const object = privateObjects.get(key);
  if (object) return object;
  throw failure(
    "unsupported",
    "this version of Node.js cannot use an ML-DSA key here; use another key, or Node.js 24",
  );
}

export function librarySigner(key: PrivateKey): MlDsaSigner | undefined {
  return librarySigners.get(key);
}

export function spkiOf(key: KeyObject): Uint8Array {
  const half = key.type === "public" ? key : createPublicKey(key);
  const spki = half.export({ type: "spki", format: "der" });
  publicObjects.set(spki, half);
  return spki;
}

/** The point at infinity is a BIT STRING of one zero. It belongs to the secret 0, and no signature verifies with it. */
function isAtInfinity(spki: Uint8Array): boolean {
  return toHex(spki.subarray(-4)) === "03020000" && spki.length < 32;
}

export function readPublicKey(spki: Uint8Array): Pick<PublicKey, "spki" | "type" | "curve"> | undefined {
  try {
    const key = publicKeyObject({ spki });
    const type = key.asymmetricKeyType ?? "unknown";
    const normal = publicObjects.has(spki) ? spki : spkiOf(key);
    if (type !== "ec") return { spki: normal, type };
    if (isAtInfinity(normal)) return undefined;
    return { spki: normal, type, curve: key.asymmetricKeyDetails?.namedCurve };
  } catch {
    return undefined;
  }
}

export async function readPrivateKey(source: PrivateKeySource): Promise<PrivateKey | undefined> {
  for (const read of await readingsOf(source)) {
    try {
      const object = await read();
      // Node reads a secret that is too long for its curve, and aborts when it is used. This throws for one.
      if (object.asymmetricKeyType === "ec") object.export({ type: "pkcs8", format: "der" });
      const key = { spki: spkiOf(object) };
      privateObjects.set(key, object);
      return key;
    } catch {
      // DER does not say what it holds, so each reading is tried.
    }
  }
  return "der" in source ? readMlDsaKey(source.der, source.passphrase) : undefined;
}

async function readMlDsaKey(
  der: Uint8Array,
  passphrase: string | undefined,
): Promise<PrivateKey | undefined> {
  const pkcs8 = passphrase === undefined ? der : await decrypted(der, passphrase);
  const secret = pkcs8 && (await import("../signing/keys/ml-dsa.js")).mlDsaSecretIn(pkcs8);
  const signer = secret && (await import("../signing/keys/ml-dsa-library.js")).mlDsaSigner(secret);
  if (!signer) return undefined;
  const key = { spki: signer.spki };
  librarySigners.set(key, signer);
  return key;
}

/** Node decrypts only keys of a type that it knows. */
async function decrypted(der: Uint8Array, passphrase: string): Promise<Uint8Array | undefined> {
  const { decryptKeyInfo } = await import("./pkcs12/pbe.js");
  try {
    return decryptKeyInfo(der, passphrase);
  } catch {
    // Node has failed on this key too, and the caller says what to check.
    return undefined;
  }
}

async function readingsOf(source: PrivateKeySource): Promise<(() => KeyObject | Promise<KeyObject>)[]> {
  if ("jwk" in source) {
    const { jwk, algorithm } = source;
    // jose has no Ed448.
    if (jwk.crv === "Ed448") return [() => createPrivateKey({ key: jwk as JsonWebKey, format: "jwk" })];
    const { importJWK } = await import("jose/key/import");
    return [
      async () => KeyObject.from((await importJWK(jwk, algorithm, { extractable: true })) as CryptoKey),
    ];
  }
  const { passphrase } = source;
  if ("pem" in source) return [() => createPrivateKey({ key: source.pem, passphrase })];
  const types: PrivateKeyInput["type"][] = passphrase === undefined ? ["pkcs8", "sec1", "pkcs1"] : ["pkcs8"];
  return types.map(
    (type) => () => createPrivateKey({ key: Buffer.from(source.der), format: "der", type, passphrase }),
  );
}
