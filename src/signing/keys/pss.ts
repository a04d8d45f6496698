// The parameters of RSA-PSS (RFC 4055, section 3.1), in a signature's algorithm or in a key.
import type { PssParameters, PublicKey } from "../../core/crypto.js";
import { encodeAlgorithm, encodeDer, encodeSpki } from "../x509/der-encoding.js";
import { childrenOf, countOf, Der, type DerItem, derItem, MalformedDer, oidOf } from "../x509/der-item.js";
import { algorithmIdentifier, integer, optional, sequence, tagged } from "../x509/der-shapes.js";
import { digestIds } from "./digests.js";

export const RSA_PSS = "1.2.840.113549.1.1.10";
const MGF1 = "1.2.840.113549.1.1.8";

/** This also lists hashes that are not accepted, so that a message can name them. */
const hashIds: Record<string, string> = {
  ...digestIds,
  "SHA-1": "1.3.14.3.2.26",
  "SHA-224": "2.16.840.1.101.3.4.2.4",
  "SHA-512/224": "2.16.840.1.101.3.4.2.5",
  "SHA-512/256": "2.16.840.1.101.3.4.2.6",
};

const shape = sequence(
  optional(tagged(0xa0, algorithmIdentifier)),
  optional(tagged(0xa1, algorithmIdentifier)),
  optional(tagged(0xa2, integer)),
  optional(tagged(0xa3, integer)),
);

export function pssParametersOf(parameters: DerItem | undefined): PssParameters {
  if (!parameters || !shape(parameters)) throw new MalformedDer();
  const [hash, mask, salt, trailer] = [0xa0, 0xa1, 0xa2, 0xa3].map((tag) => {
    const field = childrenOf(parameters).find((item) => item.tag === tag);
    return field && derItem(field.content);
  });
  const [maskId, maskHash] = mask ? childrenOf(mask) : [];
  if (mask && (oidOf(maskId) !== MGF1 || !maskHash)) throw new MalformedDer();
  if (trailer && countOf(trailer) !== 1) throw new MalformedDer();
  return { hash: hashOf(hash), maskHash: hashOf(maskHash), saltLength: salt ? countOf(salt) : 20 };
}

function hashOf(algorithm: DerItem | undefined): string {
  if (!algorithm) return "SHA-1";
  const id = oidOf(childrenOf(algorithm)[0]);
  const name = Object.keys(hashIds).find((known) => hashIds[known] === id);
  if (name === undefined || !algorithmIdentifier(algorithm)) throw new MalformedDer();
  return name;
}

/** The SubjectPublicKeyInfo of the same RSA key, bound to these hashes and to a salt of any length. */
export function boundSpki(key: PublicKey, { hash, maskHash }: Omit<PssParameters, "saltLength">): Uint8Array {
  const parameters = encodeDer(
    Der.sequence,
    encodeDer(0xa0, encodeAlgorithm(hashIds[hash] as string)),
    encodeDer(0xa1, encodeAlgorithm(MGF1, encodeAlgorithm(hashIds[maskHash] as string))),
    encodeDer(0xa2, encodeDer(Der.integer, Uint8Array.of(0))),
  );
  return encodeSpki(encodeAlgorithm(RSA_PSS, parameters), key.value);
}
