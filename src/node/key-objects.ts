// Between the plain keys of core/crypto.ts and Node's KeyObjects.
import { createPrivateKey, createPublicKey, KeyObject, type PrivateKeyInput } from "node:crypto";
import type { PrivateKey, PrivateKeySource, PublicKey } from "../core/crypto.js";

/** By SubjectPublicKeyInfo. Decoding a key takes OpenSSL longer than verifying with it. */
const publicObjects = new WeakMap<Uint8Array, KeyObject>();
const privateObjects = new WeakMap<PrivateKey, KeyObject>();

export function publicKeyObject({ spki }: Pick<PublicKey, "spki">): KeyObject {
  return publicObjects.get(spki) ?? createPublicKey({ key: Buffer.from(spki), format: "der", type: "spki" });
}

export function privateKeyObject(key: PrivateKey): KeyObject {
  return privateObjects.get(key) as KeyObject;
}

export function spkiOf(key: KeyObject): Uint8Array {
  const half = key.type === "public" ? key : createPublicKey(key);
  const spki = half.export({ type: "spki", format: "der" });
  publicObjects.set(spki, half);
  return spki;
}

export function readPublicKey(spki: Uint8Array): Pick<PublicKey, "spki" | "type" | "curve"> | undefined {
  try {
    const key = publicKeyObject({ spki });
    const type = key.asymmetricKeyType ?? "unknown";
    return {
      spki: publicObjects.has(spki) ? spki : spkiOf(key),
      type,
      curve: type === "ec" ? key.asymmetricKeyDetails?.namedCurve : undefined,
    };
  } catch {
    return undefined;
  }
}

export async function readPrivateKey(source: PrivateKeySource): Promise<PrivateKey | undefined> {
  for (const read of await readingsOf(source)) {
    try {
      const object = await read();
      const key = { spki: spkiOf(object) };
      privateObjects.set(key, object);
      return key;
    } catch {
      // DER does not say what it holds, so each reading is tried.
    }
  }
  return undefined;
}

async function readingsOf(source: PrivateKeySource): Promise<(() => KeyObject | Promise<KeyObject>)[]> {
  if ("jwk" in source) {
    const { importJWK } = await import("jose/key/import");
    const { jwk, algorithm } = source;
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
