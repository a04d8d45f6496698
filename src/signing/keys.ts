import { createPrivateKey, createPublicKey, KeyObject, X509Certificate } from "node:crypto";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { quote } from "../core/printable.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { asTextOrLatin1, decodeText } from "../core/text.js";
import { parseJson } from "../schema/syntax/json.js";
import { isMapping } from "../schema/syntax/node.js";
import {
  type Algorithm,
  algorithmNamed,
  algorithms,
  findAlgorithm,
  fits,
  keyType,
  usableKeys,
} from "./algorithms.js";
import { derItems, wrongKindOfFile } from "./der.js";

export interface Key {
  readonly file: string;
  readonly publicKey: KeyObject;
  readonly privateKey?: KeyObject;
  /** What a JWK says of itself. */
  readonly alg?: string;
  readonly kid?: string;
}

/** Reads a private key, a public key or a certificate, as JWK, PEM or DER. No message quotes the file. */
export async function readKey(content: Content): Promise<Key> {
  const { file, bytes } = content;
  const isJson = asTextOrLatin1(bytes).trimStart().startsWith("{");
  const { key, ...stated } = isJson ? await readJwk(content) : { key: readDerKey(content) };
  if (key.type === "public") return { file, publicKey: key, ...stated };
  return { file, publicKey: createPublicKey(key), privateKey: key, ...stated };
}

export async function readPrivateKey(content: Content): Promise<Key & { privateKey: KeyObject }> {
  const { privateKey, ...key } = await readKey(content);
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
    asked === undefined
      ? key.alg === undefined
        ? fitting[0]
        : findAlgorithm(key.alg)
      : algorithmNamed(asked);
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

/** A JWK that names an algorithm is for that one alone. */
export function allows(key: Pick<Key, "alg">, algorithm: Algorithm): boolean {
  return key.alg === undefined || findAlgorithm(key.alg) === algorithm;
}

export function publicKeyPem({ publicKey }: Key): string {
  return publicKey.export({ type: "spki", format: "pem" }).toString();
}

async function readJwk(content: Content): Promise<{ key: KeyObject; alg?: string; kid?: string }> {
  const { file, bytes } = content;
  const { root } = parseJson(decodeText(bytes, file), file);
  const members: unknown[] = isMapping(root) && Array.isArray(root.keys) ? root.keys : [root];
  if (members.length > 1) {
    throw failure("key-invalid", `this JWK Set has ${members.length} keys; give a file with the one to use`, {
      file,
    });
  }
  const [jwk] = members;
  if (!isMapping(jwk) || typeof jwk.kty !== "string") throw wrongKindOfFile(content, "a key");
  // Published keys say `"use": "enc"` and sign all the same, and WebCrypto would refuse them.
  const { use, key_ops, ext, alg, kid, ...material } = jwk;
  const type = jwk.kty === "RSA" ? "RSA" : String(jwk.crv);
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

function readDerKey(content: Content): KeyObject {
  const { file, bytes } = content;
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(asTextOrLatin1(bytes))) {
    throw failure("unsupported", "the key is encrypted; decrypt it first, with openssl pkey", { file });
  }
  const items = derItems(content).filter(({ label }) => label !== "EC PARAMETERS");
  const keys = items.filter(({ label }) => label.endsWith("KEY"));
  if (
    keys.filter(({ label }) => label.endsWith("PRIVATE KEY")).length > 1 ||
    keys.filter(({ label }) => label.endsWith("PUBLIC KEY")).length > 1
  ) {
    throw failure("key-invalid", "this file has several keys; give a file with the one to use", { file });
  }
  const item = keys.find(({ label }) => label.endsWith("PRIVATE KEY")) ?? keys[0] ?? items[0];
  const key = item?.der && keyFromDer(Buffer.from(item.der));
  if (key) return key;
  if (!item?.label && holdsPrivateKey(bytes)) {
    throw failure(
      "key-invalid",
      "this private key is encrypted or damaged; write it out again with openssl pkey",
      { file },
    );
  }
  if (!item?.label) throw wrongKindOfFile(content, "a key");
  throw failure("key-invalid", "this PEM block is damaged, or holds no key or certificate; export it again", {
    file,
  });
}

function keyFromDer(key: Buffer): KeyObject | undefined {
  const readings: (() => KeyObject)[] = [
    () => createPrivateKey({ key, format: "der", type: "pkcs8" }),
    () => createPrivateKey({ key, format: "der", type: "sec1" }),
    () => createPrivateKey({ key, format: "der", type: "pkcs1" }),
    () => createPublicKey({ key, format: "der", type: "spki" }),
    () => new X509Certificate(key).publicKey,
    () => createPublicKey({ key, format: "der", type: "pkcs1" }),
  ];
  for (const read of readings) {
    try {
      return read();
    } catch {
      // DER does not say what it holds, so each reading is tried.
    }
  }
  return undefined;
}
