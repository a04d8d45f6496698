import { Encoded } from "../../cbor/value.js";
import { fromBase64, toHex } from "../../core/bytes.js";
import { coseHash, hashAlgorithm } from "../../core/digests.js";
import type { Extension } from "../../schema/extensions.js";
import type { Digest } from "../common/digest.js";
import { type AttributeName, foreignAttributes, labelOf } from "./labels.js";

// NISTIR 8060, section 4.6.1: a hash is an attribute "hash", whose namespace is the algorithm's identifier.

/** The first that a file has becomes the CoSWID's one hash-entry. */
const namespaces = new Map([
  ["sha-256", "http://www.w3.org/2001/04/xmlenc#sha256"],
  ["sha-384", "http://www.w3.org/2001/04/xmldsig-more#sha384"],
  ["sha-512", "http://www.w3.org/2001/04/xmlenc#sha512"],
  ...[256, 384, 512, 224].map((bits): [string, string] => [
    `sha3-${bits}`,
    `http://www.w3.org/2007/05/xmldsig-more#sha3-${bits}`,
  ]),
]);

export const preferredHashes: readonly string[] = [...namespaces.keys()];

export function hashNamespace(algorithm: string): string | undefined {
  return namespaces.get(algorithm);
}

const SHA_1_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#sha1";

/** The label under which a CoSWID keeps a further hash of a file. */
export function hashLabel(algorithm: string): string | undefined {
  const namespace = algorithm === "sha-1" ? SHA_1_NAMESPACE : hashNamespace(algorithm);
  return namespace && labelOf({ namespace, local: "hash" });
}

/** veraison/swid writes a hash-entry as "sha-256;<base64>". */
export function veraisonHash(text: string): { id: number; name: string; value: Uint8Array } | undefined {
  const [, name = "", base64 = ""] = /^([^;:]+)[;:](.+)$/s.exec(text) ?? [];
  const [algorithm, value] = [hashAlgorithm(name), fromBase64(base64.trim())];
  return algorithm && value?.length === algorithm.size
    ? { id: algorithm.id, name: algorithm.name, value }
    : undefined;
}

export function isPlainHash({ namespace, local }: AttributeName): boolean {
  return namespace === "" && local === "hash";
}

/** Vendors put an algorithm's name after any of the W3C's namespaces, and the draft of 2014 had it as the attribute's name. */
export function hashAlgorithmOf({ namespace, local }: AttributeName): string | undefined {
  if (!/^(?:hash|sha|md5|ripe)/i.test(local)) return undefined;
  const spelled =
    namespace === ""
      ? local
      : /^hash\d*$/i.test(local) && /^https?:\/\/www\.w3\.org\/[^#]*#(.*)$/.exec(namespace)?.[1];
  const name = spelled ? spelled.toLowerCase() : "";
  return /^(?:md5|ripemd160|sha3-\d{3}|sha-?(?:1|224|256|384|512))$/.test(name)
    ? name.replace(/^sha(1|\d{3})$/, "sha-$1")
    : undefined;
}

interface NamedHash {
  readonly algorithm: string;
  /** In lower case. What came from XML may be no hex at all. */
  readonly hex: string;
  /** The attribute, such as `Hash1`. Missing for the hash-entry. */
  readonly attribute?: string;
}

/** Every hash of a file or a resource, once. */
export function hashesOf({
  hash,
  extensions,
}: {
  hash?: Digest | Encoded;
  extensions?: readonly Extension[];
}): NamedHash[] {
  const own =
    hash && !(hash instanceof Encoded)
      ? { algorithm: nameOfHash(hash.algorithm), hex: toHex(hash.value) }
      : undefined;
  const further = foreignAttributes(extensions).flatMap((attribute) => {
    const plain = isPlainHash(attribute) ? veraisonHash(attribute.value) : undefined;
    const algorithm = plain?.name ?? hashAlgorithmOf(attribute);
    const hex = plain ? toHex(plain.value) : attribute.value.trim().toLowerCase();
    const repeats = algorithm === own?.algorithm && hex === own?.hex;
    return algorithm && !repeats ? { algorithm, hex, attribute: attribute.local } : [];
  });
  return own ? [own, ...further] : further;
}

export function nameOfHash(id: Digest["algorithm"]): string {
  return hashAlgorithm(id)?.name ?? coseHash(id) ?? String(id);
}
