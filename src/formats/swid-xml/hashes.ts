import { Encoded } from "../../cbor/value.js";
import { fromBase64, toHex } from "../../core/bytes.js";
import { coseHash, hashAlgorithm } from "../../core/digests.js";
import type { Extension } from "../../schema/extensions.js";
import type { Digest } from "../common/digest.js";
import { type AttributeName, foreignAttributes, labelOf } from "./labels.js";

// NISTIR 8060, section 4.6.1: a hash is an attribute "hash", whose namespace is the algorithm's identifier.

/** The namespace of each algorithm, in order of preference. A CoSWID file has one hash-entry, which takes the first. */
const namespaces = new Map([
  ["sha-256", "http://www.w3.org/2001/04/xmlenc#sha256"],
  ["sha-384", "http://www.w3.org/2001/04/xmldsig-more#sha384"],
  ["sha-512", "http://www.w3.org/2001/04/xmlenc#sha512"],
  ...[256, 384, 512, 224].map((bits): [string, string] => [
    `sha3-${bits}`,
    `http://www.w3.org/2007/05/xmldsig-more#sha3-${bits}`,
  ]),
]);

const algorithmsByNamespace = new Map(
  [...namespaces].map(([algorithm, namespace]) => [namespace, algorithm]),
);

export const preferredHashes: readonly string[] = [...namespaces.keys()];

export function hashNamespace(algorithm: string): string | undefined {
  return namespaces.get(algorithm);
}

const SHA_1_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#sha1";

const labels = new Map(
  [...namespaces, ["sha-1", SHA_1_NAMESPACE] as const].map(([algorithm, namespace]) => [
    algorithm,
    labelOf({ namespace, local: "hash" }),
  ]),
);

/** The extension label under which a CoSWID keeps a file's hashes other than its hash-entry. */
export function hashLabel(algorithm: string): string | undefined {
  return labels.get(algorithm);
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

/**
 * The algorithm of a hash attribute, or undefined for any other attribute. Vendors append the algorithm to various W3C
 * namespaces, and the draft of 2014 used it as the attribute's own name.
 */
export function hashAlgorithmOf({ namespace, local }: AttributeName): string | undefined {
  const usual = local === "hash" ? algorithmsByNamespace.get(namespace) : undefined;
  if (usual || !/^(?:hash|sha|md5|ripe)/i.test(local)) return usual;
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
  /** In lower case. A value from XML is not checked, and may not be hex. */
  readonly hex: string;
  /** The attribute, such as `Hash1`. Missing for the hash-entry. */
  readonly attribute?: string;
}

/** The hash-entry of a file or a resource, and then the hashes in its extensions that do not repeat it. */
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
