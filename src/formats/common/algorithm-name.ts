import { coseHash, hashAlgorithm, hashAlgorithms } from "../../core/digests.js";
import type { Digest } from "./digest.js";

/**
 * One name for all spellings of a hash algorithm. The draft warns that treating them as different allows a downgrade.
 */
export function algorithmName(algorithm: Digest["algorithm"]): string {
  const known = hashAlgorithm(algorithm)?.name ?? coseHash(algorithm);
  if (known) return known;
  if (typeof algorithm !== "string") return `algorithm ${algorithm}`;
  const plain = plainName(algorithm);
  return byPlainName.get(plain) ?? JSON.stringify(plain);
}

/** SHA-256 is also "SHA2-256" in FIPS, "id-sha256" in ASN.1, "TPM_ALG_SHA256", and the end of a URI in XML. */
function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s_-]/g, "")
    .replace(/^(?:id|tpm2?alg|http:\/\/www\.w3\.org\/[^#]*#)(?=sha)|^urn:oid:/, "")
    .replace(/^sha2(?=256|384|512)/, "sha");
}

/** The last arcs under NIST's 2.16.840.1.101.3.4.2. */
const nistArcs = {
  "sha-256": 1,
  "sha-384": 2,
  "sha-512": 3,
  "sha3-224": 7,
  "sha3-256": 8,
  "sha3-384": 9,
  "sha3-512": 10,
};

const byPlainName = new Map([
  ...hashAlgorithms.map(({ name }) => [plainName(name), name] as const),
  ...Object.entries(nistArcs).map(([name, arc]) => [`2.16.840.1.101.3.4.2.${arc}`, name] as const),
]);
