import { host } from "./host.js";

/** A version 8 UUID (RFC 9562) from the SHA-256 of the document, encoded with an id of zeros. */
export function contentId(bytes: Uint8Array): Uint8Array {
  return idOfDigest(host.crypto.digest("sha-256", bytes));
}

/** The same id, from the SHA-256 of content that came in pieces. */
export function idOfDigest(digest: Uint8Array): Uint8Array {
  const id = digest.subarray(0, 16);
  id[6] = ((id[6] as number) & 0x0f) | 0x80;
  id[8] = ((id[8] as number) & 0x3f) | 0x80;
  return id;
}
