import { concat, sameBytes } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { host } from "../../core/host.js";
import { toPem } from "../../core/pem.js";
import { encodeAlgorithm, encodeDer, encodeOid, encodeSpki, encodeUnsigned } from "../x509/der-encoding.js";
import { childrenOf, Der, type DerItem, derItem, oidOf, unlessMalformed } from "../x509/der-item.js";
import { algorithmIdentifier, bitString, ofTag, sequence } from "../x509/der-shapes.js";
import { mlDsaPublicKey } from "./ml-dsa.js";
import { pssParametersOf, RSA_PSS } from "./pss.js";

/** The types of key, named as Node names them. */
const typeIds: Record<string, string> = {
  rsa: "1.2.840.113549.1.1.1",
  "rsa-pss": RSA_PSS,
  ec: "1.2.840.10045.2.1",
  ed25519: "1.3.101.112",
  ed448: "1.3.101.113",
  x25519: "1.3.101.110",
  x448: "1.3.101.111",
  dsa: "1.2.840.10040.4.1",
};

/** This also lists curves that are not accepted, so that a message can name them. */
const curveIds: Record<string, string> = {
  "P-256": "1.2.840.10045.3.1.7",
  "P-384": "1.3.132.0.34",
  "P-521": "1.3.132.0.35",
  prime192v1: "1.2.840.10045.3.1.1",
  secp224r1: "1.3.132.0.33",
  secp256k1: "1.3.132.0.10",
  brainpoolP256r1: "1.3.36.3.3.2.8.1.1.7",
  brainpoolP384r1: "1.3.36.3.3.2.8.1.1.11",
  brainpoolP512r1: "1.3.36.3.3.2.8.1.1.13",
};
const nistNames: Record<string, string> = { prime256v1: "P-256", secp384r1: "P-384", secp521r1: "P-521" };

/** The size in octets of one coordinate of a point, which is also the size of r and of s in a signature. */
export const curveSizes: Record<string, number> = { "P-256": 32, "P-384": 48, "P-521": 66 };

/** The first octet of a point that has both of its coordinates (SEC 1, section 2.3.3). */
export const UNCOMPRESSED = 4;

export const subjectPublicKeyInfo = sequence(algorithmIdentifier, bitString);
export const rsaPublicKey = sequence(ofTag(Der.integer), ofTag(Der.integer));

/** Returns nothing if the bytes are not a SubjectPublicKeyInfo, or if the key is damaged or of an unknown type. */
export function parsePublicKey(der: Uint8Array): PublicKey | undefined {
  const postQuantum = mlDsaPublicKey(der);
  if (postQuantum) return postQuantum;
  const { readPublicKey } = host.crypto;
  const known: Partial<PublicKey> | undefined = readPublicKey ? readPublicKey(der) : {};
  return known && unlessMalformed(() => describe(known.spki ?? der, known));
}

function describe(spki: Uint8Array, known: Partial<PublicKey>): PublicKey | undefined {
  const item = derItem(spki);
  if (!subjectPublicKeyInfo(item)) return undefined;
  const [algorithm, bits] = childrenOf(item) as [DerItem, DerItem];
  const [id, parameters] = childrenOf(algorithm);
  const type = known.type ?? nameOfId(typeIds, oidOf(id));
  if (type === undefined) return undefined;
  const key = { spki, type, value: bits.content.subarray(1) };
  if (type === "ec") return { ...key, curve: curveOf(parameters, known.curve) };
  if (!type.startsWith("rsa")) return key;
  const numbers = derItem(key.value);
  if (!rsaPublicKey(numbers)) return undefined;
  const pss = type === "rsa-pss" && parameters ? pssParametersOf(parameters) : undefined;
  return { ...key, bits: bitLength((childrenOf(numbers)[0] as DerItem).content), pss };
}

function nameOfId(ids: Record<string, string>, id: string): string | undefined {
  return Object.keys(ids).find((name) => ids[name] === id);
}

/** Only the platform can name a curve that the key spells out. */
function curveOf(parameters: DerItem | undefined, known: string | undefined): string | undefined {
  if (known !== undefined) return nistNames[known] ?? known;
  if (parameters?.tag !== Der.oid) return undefined;
  return nameOfId(curveIds, oidOf(parameters)) ?? oidOf(parameters);
}

function bitLength(number: Uint8Array): number {
  const start = number.findIndex(Boolean);
  return start < 0 ? 0 : (number.length - start) * 8 - (Math.clz32(number[start] as number) - 24);
}

/** Whether two keys are the same, even if one has its point compressed and the other does not. */
export function sameKey(a: PublicKey, b: PublicKey): boolean {
  if (a.type !== b.type || a.curve !== b.curve) return false;
  if (a.curve !== undefined && a.value[0] !== b.value[0])
    return sameBytes(compressed(a.value), compressed(b.value));
  // Where the parameters are spelt out and not named, they must be compared too.
  const isSpeltOut = a.type === "dsa" || (a.type === "ec" && a.curve === undefined);
  return isSpeltOut ? sameBytes(a.spki, b.spki) : sameBytes(a.value, b.value);
}

/** SEC 1, section 2.3.3. */
function compressed(point: Uint8Array): Uint8Array {
  if ((point[0] ?? 0) < UNCOMPRESSED) return point;
  const parity = (point.at(-1) as number) & 1;
  return concat([Uint8Array.of(2 + parity), point.subarray(1, (point.length + 1) / 2)]);
}

export function spkiPem({ spki }: PublicKey): string {
  return `${toPem("PUBLIC KEY", spki)}\n`;
}

/** The SubjectPublicKeyInfo of an RSA key with these two big-endian numbers. */
export function rsaSpkiOfNumbers(modulus: Uint8Array, exponent: Uint8Array): Uint8Array {
  return rsaSpki(encodeDer(Der.sequence, encodeUnsigned(modulus), encodeUnsigned(exponent)));
}

/** The SubjectPublicKeyInfo around an RSAPublicKey. */
export function rsaSpki(key: Uint8Array): Uint8Array {
  return encodeSpki(encodeAlgorithm(typeIds.rsa as string, encodeDer(Der.null)), key);
}

/** The SubjectPublicKeyInfo of a point on one of NIST's curves. Nothing, where a coordinate is too large for it. */
export function curveSpkiOfNumbers(curve: string, x: Uint8Array, y: Uint8Array): Uint8Array | undefined {
  const coordinates = sideBySide(curve, x, y);
  return coordinates && curveSpki(curve, concat([Uint8Array.of(UNCOMPRESSED), coordinates]));
}

/**
 * Two big-endian numbers, each brought to the size that the curve has for them, as in a point or a signature.
 * Nothing, where the curve is not one of NIST's or a number is too large.
 */
export function sideBySide(curve: string, first: Uint8Array, second: Uint8Array): Uint8Array | undefined {
  const size = curveSizes[curve];
  const numbers = [first, second].map((number) => number.subarray(Math.max(0, number.findIndex(Boolean))));
  if (!size || numbers.some(({ length }) => length > size)) return undefined;
  return concat(numbers.flatMap((digits) => [new Uint8Array(size - digits.length), digits]));
}

/** The SubjectPublicKeyInfo around an encoded point. `curve` is named as in a JWK. */
export function curveSpki(curve: string, point: Uint8Array): Uint8Array {
  const id = curveIds[curve];
  const algorithm = id
    ? encodeAlgorithm(typeIds.ec as string, encodeOid(id))
    : encodeAlgorithm(typeIds[curve.toLowerCase()] as string);
  return encodeSpki(algorithm, point);
}
