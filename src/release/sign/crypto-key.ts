import { KeyObject, webcrypto } from "node:crypto";
import { types } from "node:util";
import { failure } from "../../core/findings.js";
import { spkiOf } from "../../node/key-objects.js";
import { keyType } from "../../signing/keys/algorithms.js";
import type { Key } from "../../signing/keys/keys.js";
import { parsePublicKey } from "../../signing/keys/public-key.js";
import { type Sign, schemeOf } from "../../signing/keys/signature-scheme.js";

const file = "(CryptoKey)";
const prefixes: Record<string, string> = { "RSA-PSS": "PS", "RSASSA-PKCS1-v1_5": "RS" };

export function isCryptoKey(key: unknown): key is CryptoKey {
  return types.isCryptoKey(key);
}

/** A key that signs inside WebCrypto, so it need not be extractable. Only its public half is read. */
export function openCryptoKey(key: CryptoKey): Key & { sign?: Sign } {
  // A copy is read anew, since Node 20 can deadlock on the details of a key that it has just made.
  const spki = key.type === "secret" ? undefined : Uint8Array.from(spkiOf(KeyObject.from(key)));
  const publicKey = spki && parsePublicKey(spki);
  if (!publicKey) throw failure("wrong-kind", "this is a secret key; a private key is needed here", { file });
  if (key.type === "public") return { file, publicKey };
  const { name, hash } = key.algorithm as Partial<RsaHashedKeyAlgorithm> & KeyAlgorithm;
  if (!key.usages.includes("sign"))
    throw failure("key-invalid", `this ${name} key lacks the usage "sign"; give one that has it`, { file });

  const sign: Sign = async (data, algorithm) => {
    const scheme = schemeOf(algorithm);
    const wanted = algorithm.hash === null ? { name: keyType(publicKey) } : scheme;
    if (wanted.name !== name || (hash && hash.name !== algorithm.hash)) {
      const message = `this key is for ${name}${hash ? ` with ${hash.name}` : ""}, so it cannot sign as ${algorithm.name}; import it for ${wanted.name} with ${algorithm.hash}`;
      throw failure("algorithm", message, { file });
    }
    return new Uint8Array(await webcrypto.subtle.sign(wanted, key, data));
  };
  // An RSA key is bound to its hash, which then chooses the algorithm.
  const alg = hash && `${prefixes[name]}${hash.name.slice(4)}`;
  return { file, publicKey, sign, alg };
}
