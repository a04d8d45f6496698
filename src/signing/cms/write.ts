import { compareBytes } from "../../core/bytes.js";
import { digestIds, digestOf } from "../keys/digests.js";
import type { Method } from "../swid/algorithms.js";
import type { Certificate } from "../x509/certificate.js";
import { encodeDer, encodeOid } from "../x509/der-encoding.js";
import { Der, derItem } from "../x509/der-item.js";
import { Cms, FIRST_FIELD, RSA_ENCRYPTION, signatureIds } from "./identifiers.js";
import { issuerAndSerialNumber } from "./signer-identifier.js";

const sequence = (...parts: Uint8Array[]): Uint8Array => encodeDer(Der.sequence, ...parts);
const setOf = (tag: number, ...items: Uint8Array[]): Uint8Array =>
  encodeDer(tag, ...items.sort(compareBytes));
const version = encodeDer(Der.integer, Uint8Array.of(1));

/**
 * The signed attributes, which are the bytes to sign. They have no signing time, so one tag always gives the same
 * bytes.
 */
export function signedAttributes(content: Uint8Array, { hash }: Method): Uint8Array {
  const attribute = (id: string, value: Uint8Array): Uint8Array =>
    sequence(encodeOid(id), setOf(Der.set, value));
  return setOf(
    Der.set,
    attribute(Cms.contentType, encodeOid(Cms.data)),
    attribute(Cms.messageDigest, encodeDer(Der.octetString, digestOf(content, hash))),
  );
}

/** A detached SignedData of RFC 5652. The chain starts with the signer's certificate. */
export function encodeSignedData(
  attributes: Uint8Array,
  signature: Uint8Array,
  { name, family, hash }: Method,
  chain: readonly Certificate[],
): Uint8Array {
  const digestAlgorithm = sequence(encodeOid(digestIds[hash]));
  const signerInfo = sequence(
    version,
    issuerAndSerialNumber(chain[0] as Certificate),
    digestAlgorithm,
    encodeDer(FIRST_FIELD, derItem(attributes).content),
    family === "RSA"
      ? sequence(encodeOid(RSA_ENCRYPTION), encodeDer(Der.null))
      : sequence(encodeOid(signatureIds[name] as string)),
    encodeDer(Der.octetString, signature),
  );
  const signedData = sequence(
    version,
    setOf(Der.set, digestAlgorithm),
    sequence(encodeOid(Cms.data)),
    setOf(FIRST_FIELD, ...chain.map(({ raw }) => raw)),
    setOf(Der.set, signerInfo),
  );
  return sequence(encodeOid(Cms.signedData), encodeDer(FIRST_FIELD, signedData));
}
