import { concat, fromBase64 } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Content } from "../../core/input.js";
import { asTextOrLatin1, decodeText } from "../../core/text.js";
import { parseJson } from "../../schema/syntax/json.js";
import { isMapping } from "../../schema/syntax/node.js";
import { encodeDer, encodeUnsigned } from "../x509/der-encoding.js";
import { Der } from "../x509/der-item.js";
import { algorithms } from "./algorithms.js";
import { wrongKindOfFile } from "./der.js";
import { ofSize } from "./ecdsa-signature.js";
import { type KeyPair, privatePair, publicPair } from "./key-pair.js";
import { curveSizes, curveSpki, parsePublicKey, rsaSpki } from "./public-key.js";

const UNCOMPRESSED = 4;

export type Jwk = Record<string, unknown>;

export interface ImportedJwk extends KeyPair {
  readonly alg?: string;
  readonly kid?: string;
}

/** The members of a JWK Set, or the one JWK. Nothing, where the file is not JSON. */
export function jwksIn(content: Content): Jwk[] | undefined {
  const { file, bytes } = content;
  if (!asTextOrLatin1(bytes).trimStart().startsWith("{")) return undefined;
  const { root } = parseJson(decodeText(bytes, file), file);
  const members: unknown[] = isMapping(root) && Array.isArray(root.keys) ? root.keys : [root];
  const jwks = members.filter((jwk): jwk is Jwk => isMapping(jwk) && typeof jwk.kty === "string");
  if (jwks.length === 0) throw wrongKindOfFile(content, "a key");
  return jwks;
}

export async function importJwk(jwk: Jwk, file: string): Promise<ImportedJwk> {
  // Published keys say `"use": "enc"` and sign all the same, and WebCrypto would refuse them.
  const { use, key_ops, ext, alg, kid, ...material } = jwk;
  const type = jwk.kty === "RSA" ? "RSA" : typeof jwk.crv === "string" ? jwk.crv : "";
  const algorithm = algorithms.find(({ keys }) => keys.includes(type));
  if (!algorithm) {
    throw failure("algorithm", "this type of JWK is not supported; use P-256, P-384, P-521, Ed25519 or RSA", {
      file,
    });
  }
  // Without Node, the public members of a private JWK still serve for verifying.
  const key =
    material.d !== undefined && host.crypto.readPrivateKey
      ? await privatePair({ jwk: material, algorithm: algorithm.name })
      : publicPair(publicKeyOf(material, type));
  if (key)
    return { ...key, ...(typeof alg === "string" && { alg }), ...(typeof kid === "string" && { kid }) };
  throw failure("key-invalid", "a member of this JWK is missing or damaged; export the key again", { file });
}

/** RFC 7518, section 6, and RFC 8037, section 2. */
function publicKeyOf(jwk: Jwk, type: string): PublicKey | undefined {
  const [n, e, x, y] = [jwk.n, jwk.e, jwk.x, jwk.y].map((member) =>
    typeof member === "string" ? fromBase64(member.replace(/=+$/, "")) : undefined,
  );
  if (type === "RSA")
    return n && e && parsePublicKey(rsaSpki(encodeDer(Der.sequence, encodeUnsigned(n), encodeUnsigned(e))));
  const size = curveSizes[type];
  if (jwk.kty !== (size ? "EC" : "OKP") || !x) return undefined;
  if (!size) return parsePublicKey(curveSpki(type, x));
  const numbers = y && [ofSize(x, size), ofSize(y, size)];
  if (!numbers?.every((number) => number !== undefined)) return undefined;
  return parsePublicKey(curveSpki(type, concat([Uint8Array.of(UNCOMPRESSED), ...numbers])));
}
