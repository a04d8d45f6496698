export type HashName = "sha-1" | "sha-256" | "sha-384" | "sha-512";

/** The cryptography that the layers below the line need. Node and WebCrypto each have an adapter. */
export interface Crypto {
  /** Of the parts, one after another. */
  digest(hash: HashName, ...parts: Uint8Array[]): Uint8Array;
  /** For data that comes in pieces. MD5 is only for the checksums in a FIT image. */
  startDigest(hash: HashName | "md5"): { update(bytes: Uint8Array): unknown; digest(): Uint8Array };
}
