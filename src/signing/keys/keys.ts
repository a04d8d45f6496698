import type { PrivateKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import {
  type Algorithm,
  algorithmNamed,
  algorithms,
  findAlgorithm,
  fits,
  isSameAlgorithm,
  keyType,
  usableKeys,
} from "./algorithms.js";
import { readDerKey } from "./der-key.js";
import { importJwk, jwksIn } from "./jwk.js";
import type { KeyPair } from "./key-pair.js";
import type { Passphrase } from "./passphrase.js";
import { spkiPem } from "./public-key.js";

export interface Key extends KeyPair {
  readonly file: string;
  /** The `alg` and `kid` members of a JWK. */
  readonly alg?: string;
  readonly kid?: string;
}

export interface KeyOptions {
  passphrase?: Passphrase;
  /** Picks the key from a JWK Set. */
  kid?: string;
}

/**
 * Reads a private key, a public key or a certificate, as JWK, PEM or DER. No error quotes the content, which may be
 * secret.
 */
export async function readKey(content: Content, { passphrase, kid }: KeyOptions = {}): Promise<Key> {
  const { file } = content;
  const jwks = jwksIn(content);
  if (!jwks) return { file, ...(await readDerKey(content, passphrase)) };
  const [jwk, ...others] =
    jwks.length === 1 ? jwks : jwks.filter((member) => kid !== undefined && member.kid === kid);
  if (jwk && others.length === 0) return { file, ...(await importJwk(jwk, file)) };
  const fix =
    kid === undefined
      ? "give a file with the one to use, or pick it with --kid"
      : `not exactly one of them has the id ${quote(kid)}`;
  throw failure("key-invalid", `this JWK Set has ${jwks.length} keys; ${fix}`, { file });
}

/** The one key of a file, or those of a JWK Set that can be used (RFC 7517, section 5). */
export async function readKeySet(content: Content, passphrase: Passphrase | undefined): Promise<Key[]> {
  const { file } = content;
  const jwks = jwksIn(content) ?? [];
  if (jwks.length <= 1) return [await readKey(content, { passphrase })];
  // Keys for encryption are left out, unless the set has no others: cocli's own example signs with a key for "enc".
  const forSigning = jwks.filter(
    ({ use, key_ops }) =>
      use !== "enc" &&
      (!Array.isArray(key_ops) ||
        key_ops.some((operation) => operation === "verify" || operation === "sign")),
  );
  const results = await Promise.allSettled(
    (forSigning.length > 0 ? forSigning : jwks).map((jwk) => importJwk(jwk, file)),
  );
  const keys = results.flatMap((result) =>
    result.status === "fulfilled" ? [{ file, ...result.value }] : [],
  );
  if (keys.length > 0) return keys;
  throw failure("key-invalid", `no key of this JWK Set can be used; it needs ${usableKeys}`, { file });
}

export function withPrivatePart({ privateKey, ...key }: Key): Key & { privateKey: PrivateKey } {
  if (privateKey) return { ...key, privateKey };
  throw failure("wrong-kind", "this is a public key or a certificate; the private key is needed here", {
    file: key.file,
  });
}

/** The algorithm that was asked for, else the JWK's own, else the first that fits the key. */
export function chooseAlgorithm(key: Key, asked?: string): Algorithm {
  const refuse = (message: string): Error => failure("algorithm", message, { file: key.file });
  const fitting = algorithms.filter((algorithm) => fits(algorithm, key.publicKey));
  const type = keyType(key.publicKey);
  if (!fitting[0]) {
    throw refuse(
      `${type === "RSA" ? "an RSA-PSS key with these parameters" : `a key of type ${type}`} is not supported; use ${usableKeys}`,
    );
  }
  const algorithm =
    asked === undefined ? (key.alg === undefined ? fitting[0] : defaultFor(key.alg)) : algorithmNamed(asked);
  if (!algorithm || !fitting.includes(algorithm)) {
    throw refuse(
      `cannot sign as ${quote(asked ?? key.alg ?? "")} with this ${type} key; use ${fitting.map(({ name }) => name).join(" or ")}`,
    );
  }
  if (!allows(key, algorithm)) {
    throw refuse(
      `the JWK is for ${quote(key.alg ?? "")}, not ${algorithm.name}; change its "alg", or use another key`,
    );
  }
  return algorithm;
}

/**
 * The algorithm for a JWK's `alg`. JOSE now calls EdDSA "Ed25519", so that name does not choose COSE's newer number.
 */
function defaultFor(alg: string): Algorithm | undefined {
  const named = findAlgorithm(alg);
  return named?.family === "EdDSA" ? findAlgorithm("EdDSA") : named;
}

/** A JWK that names an algorithm is for that one alone, under either of its names. */
export function allows(key: Pick<Key, "alg">, algorithm: Algorithm): boolean {
  if (key.alg === undefined) return true;
  const named = findAlgorithm(key.alg);
  return named !== undefined && isSameAlgorithm(named, algorithm);
}

export function publicKeyPem({ publicKey }: Key): string {
  return spkiPem(publicKey);
}
