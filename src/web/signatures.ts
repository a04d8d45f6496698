import { sameBytes } from "../core/bytes.js";
import type { PublicKey, Scheme } from "../core/crypto.js";
import { failure } from "../core/findings.js";
import { keyType } from "../signing/keys/algorithms.js";
import { fromDerSignature, toDerSignature } from "../signing/keys/ecdsa-signature.js";
import { rsaSpki } from "../signing/keys/public-key.js";

const hashSizes: Record<string, number> = { "SHA-1": 20, "SHA-256": 32, "SHA-384": 48, "SHA-512": 64 };
const edwardsSignatureSizes: Record<string, number> = { Ed25519: 64, Ed448: 114 };
const curves = ["P-256", "P-384", "P-521"];
/** For a larger RSA key, trying every possible salt length takes too long. */
const MOST_BITS_FOR_ANY_SALT = 4096;

function cannot(what: string): Error {
  return failure("unsupported", `WebCrypto cannot ${what} here; verify the file with corimkit on Node.js`);
}

export async function verifyData(
  scheme: Scheme,
  key: PublicKey,
  data: Uint8Array,
  signature: Uint8Array,
): Promise<boolean> {
  if (scheme.name === "ML-DSA")
    return (await import("../signing/keys/ml-dsa-library.js")).verifyMlDsa(scheme.set, key, data, signature);
  const type = keyType(key);
  if (scheme.name === "EdDSA") {
    if (signature.length !== edwardsSignatureSizes[type]) return false;
    return (await verifierOf(key, { name: type }))(data, signature);
  }
  const { name, hash } = scheme;
  if (name === "DSA" || !hashSizes[hash]) throw cannot(`verify ${name} with ${hash}`);
  if (scheme.name === "RSA-PSS") return verifyPss(scheme, key, data, signature);
  if (scheme.name !== "ECDSA") return (await verifierOf(key, { name, hash }))(data, signature);
  if (!curves.includes(type)) throw cannot(`verify ECDSA with a key of type ${type}`);
  const raw = scheme.encoding === "der" ? fromStrictDer(signature, key) : signature;
  return raw !== undefined && (await verifierOf(key, { name, hash, namedCurve: type }))(data, raw);
}

/** Accepts only the canonical DER encoding of an ECDSA signature, as OpenSSL does. */
function fromStrictDer(signature: Uint8Array, key: PublicKey): Uint8Array | undefined {
  const raw = fromDerSignature(signature, key);
  return raw && sameBytes(toDerSignature(raw), signature) ? raw : undefined;
}

async function verifyPss(
  { name, hash, maskHash, saltLength }: Extract<Scheme, { name: "RSA-PSS" }>,
  key: PublicKey,
  data: Uint8Array,
  signature: Uint8Array,
): Promise<boolean> {
  if (maskHash !== hash) throw cannot(`verify RSA-PSS with ${hash} and a mask from ${maskHash}`);
  const { bits = 0 } = key;
  if (signature.length > Math.ceil(bits / 8)) return false;
  const size = hashSizes[hash] as number;
  const longest = Math.ceil((bits - 1) / 8) - size - 2;
  // WebCrypto must be told the length of the salt, so each is tried, the usual ones first.
  const searchable = bits <= MOST_BITS_FOR_ANY_SALT;
  const others = Array.from({ length: searchable ? longest : 0 }, (_, length) => length);
  const verify = await verifierOf(key, { name, hash });
  for (const length of new Set(saltLength === "any" ? [size, longest, ...others] : [saltLength])) {
    if (length >= 0 && length <= longest && (await verify(data, signature, length))) return true;
  }
  if (saltLength !== "any" || searchable) return false;
  throw cannot(`find the salt of an RSA-PSS signature by a key of ${bits} bits`);
}

type Verifier = (data: Uint8Array, signature: Uint8Array, saltLength?: number) => Promise<boolean>;

async function verifierOf(
  key: PublicKey,
  algorithm: { name: string; hash?: string; namedCurve?: string },
): Promise<Verifier> {
  const subtle = globalThis.crypto?.subtle;
  if (!subtle) {
    throw failure("unsupported", "this page has no WebCrypto; serve it over HTTPS or from localhost");
  }
  const refuse = (): never => {
    throw cannot(`verify ${algorithm.name} with this ${keyType(key)} key, which may also be damaged,`);
  };
  // WebCrypto knows RSA keys only by their general identifier. The limits of an RSA-PSS key were checked before.
  const spki = key.type === "rsa-pss" ? rsaSpki(key.value) : key.spki;
  const imported = await subtle.importKey("spki", unshared(spki), algorithm, false, ["verify"]).catch(refuse);
  return (data, signature, saltLength) =>
    subtle.verify({ ...algorithm, saltLength }, imported, unshared(signature), unshared(data)).catch(refuse);
}

/** WebCrypto refuses a view of a SharedArrayBuffer. */
function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes.buffer instanceof ArrayBuffer ? (bytes as Uint8Array<ArrayBuffer>) : Uint8Array.from(bytes);
}
