import { fromBase64, sameBytes } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Content } from "../../core/input.js";
import { asTextOrLatin1, decodeText, firstMarkOfJson } from "../../core/text.js";
import { parseJson } from "../../schema/syntax/json.js";
import { isMapping } from "../../schema/syntax/node.js";
import { algorithms, usableKeys } from "./algorithms.js";
import { wrongKindOfFile } from "./der.js";
import { type KeyPair, privatePair, publicPair } from "./key-pair.js";
import { mlDsaPkcs8, mlDsaPublicKey, mlDsaSpki, type ParameterSet, parameterSetNamed } from "./ml-dsa.js";
import { curveSizes, curveSpki, curveSpkiOfNumbers, parsePublicKey, rsaSpkiOfNumbers } from "./public-key.js";

export type JwkMembers = Record<string, unknown>;

export interface ImportedJwk extends KeyPair {
  readonly alg?: string;
  readonly kid?: string;
}

/** The keys of a JWK Set, or a single JWK. Returns nothing if the file is not JSON. */
export function jwksIn(content: Content): JwkMembers[] | undefined {
  const { file, bytes } = content;
  if (firstMarkOfJson(asTextOrLatin1(bytes)) !== "{") return undefined;
  const { root } = parseJson(decodeText(bytes, file), file);
  const members: unknown[] = isMapping(root) && Array.isArray(root.keys) ? root.keys : [root];
  const jwks = members.filter((jwk): jwk is JwkMembers => isMapping(jwk) && typeof jwk.kty === "string");
  if (jwks.length === 0) throw wrongKindOfFile(content, "a key");
  return jwks;
}

export async function importJwk(jwk: JwkMembers, file: string): Promise<ImportedJwk> {
  // `use` and `key_ops` are dropped. Some published keys say `"use": "enc"` but are used to sign, which WebCrypto would
  // refuse.
  const { use, key_ops, ext, alg, kid, ...material } = jwk;
  const set = jwk.kty === "AKP" ? parameterSetNamed(alg) : undefined;
  const key = await (set ? mlDsaPair(jwk, set) : classicalPair(material, file));
  if (key)
    return { ...key, ...(typeof alg === "string" && { alg }), ...(typeof kid === "string" && { kid }) };
  throw failure("key-invalid", "a member of this JWK is missing or damaged; export the key again", { file });
}

async function classicalPair(jwk: JwkMembers, file: string): Promise<KeyPair | undefined> {
  const type = jwk.kty === "RSA" ? "RSA" : typeof jwk.crv === "string" ? jwk.crv : "";
  const algorithm = algorithms.find(({ family, keys }) => family !== "ML-DSA" && keys.includes(type));
  if (!algorithm)
    throw failure("algorithm", `this type of JWK is not supported; use ${usableKeys}`, { file });
  // Without Node, the public members of a private JWK still serve for verifying.
  return jwk.d !== undefined && host.crypto.readPrivateKey
    ? privatePair({ jwk, algorithm: algorithm.name })
    : publicPair(publicKeyOf(jwk, type));
}

/** RFC 9964. The private member is the seed, which must give the public one. */
async function mlDsaPair(jwk: JwkMembers, set: ParameterSet): Promise<KeyPair | undefined> {
  const [pub, seed] = [jwk.pub, jwk.priv].map(bytesOf);
  const publicKey = pub && mlDsaPublicKey(mlDsaSpki(set, pub));
  if (!publicKey || jwk.priv === undefined || !host.crypto.readPrivateKey) return publicPair(publicKey);
  const pair = seed && (await privatePair({ der: mlDsaPkcs8(set, seed) }));
  return pair && sameBytes(pair.publicKey.spki, publicKey.spki) ? pair : undefined;
}

function bytesOf(member: unknown): Uint8Array | undefined {
  return typeof member === "string" ? fromBase64(member.replace(/=+$/, "")) : undefined;
}

/** RFC 7518, section 6, and RFC 8037, section 2. */
function publicKeyOf(jwk: JwkMembers, type: string): PublicKey | undefined {
  const [n, e, x, y] = [jwk.n, jwk.e, jwk.x, jwk.y].map(bytesOf);
  if (type === "RSA") return n && e && parsePublicKey(rsaSpkiOfNumbers(n, e));
  const size = curveSizes[type];
  if (jwk.kty !== (size ? "EC" : "OKP") || !x) return undefined;
  if (!size) return parsePublicKey(curveSpki(type, x));
  const spki = y && curveSpkiOfNumbers(type, x, y);
  return spki && parsePublicKey(spki);
}
