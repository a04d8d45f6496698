import { KeyObject } from "node:crypto";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { asTextOrLatin1, decodeText } from "../../core/text.js";
import { parseJson } from "../../schema/syntax/json.js";
import { isMapping } from "../../schema/syntax/node.js";
import { algorithms } from "./algorithms.js";
import { wrongKindOfFile } from "./der.js";

export type Jwk = Record<string, unknown>;

export interface ImportedJwk {
  readonly key: KeyObject;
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
  const { importJWK } = await import("jose/key/import");
  try {
    const key = KeyObject.from(
      (await importJWK(material, algorithm.name, { extractable: true })) as CryptoKey,
    );
    return { key, ...(typeof alg === "string" && { alg }), ...(typeof kid === "string" && { kid }) };
  } catch {
    throw failure("key-invalid", "a member of this JWK is missing or damaged; export the key again", {
      file,
    });
  }
}
