// x5t (RFC 9360, section 2), with the hashes of RFC 9054.
import { sha512_256 } from "@noble/hashes/sha2.js";
import { shake128, shake256 } from "@noble/hashes/sha3.js";
import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { sameBytes } from "../../core/bytes.js";
import type { HashName } from "../../core/crypto.js";
import { host } from "../../core/host.js";

interface ThumbprintHash {
  readonly id: number;
  readonly name: string;
  digest(bytes: Uint8Array): Uint8Array;
  /** Set for a hash that is too weak to identify a certificate, since two can be made that share a digest. */
  readonly filterOnly?: boolean;
}

const byHost = (hash: HashName) => (bytes: Uint8Array) => host.crypto.digest(hash, bytes);

const hashes: readonly ThumbprintHash[] = [
  { id: -14, name: "SHA-1", digest: byHost("sha-1"), filterOnly: true },
  {
    id: -15,
    name: "SHA-256/64",
    digest: (bytes) => byHost("sha-256")(bytes).subarray(0, 8),
    filterOnly: true,
  },
  { id: -16, name: "SHA-256", digest: byHost("sha-256") },
  { id: -17, name: "SHA-512/256", digest: (bytes) => sha512_256(bytes) },
  { id: -18, name: "SHAKE128", digest: (bytes) => shake128(bytes, { dkLen: 32 }) },
  { id: -43, name: "SHA-384", digest: byHost("sha-384") },
  { id: -44, name: "SHA-512", digest: byHost("sha-512") },
  { id: -45, name: "SHAKE256", digest: (bytes) => shake256(bytes, { dkLen: 64 }) },
];

export interface Thumbprint extends Pick<ThumbprintHash, "name" | "filterOnly"> {
  names(certificate: Uint8Array): boolean;
}

/** Returns nothing if the item is not a COSE_CertHash, or if its hash is not known. */
export function readThumbprint(item: CborReader | undefined): Thumbprint | undefined {
  const [algorithm, value] = item?.major === Major.array ? item.fork().children(2) : [];
  if (!algorithm || value?.major !== Major.bytes) return undefined;
  const named = algorithm.major === Major.text ? algorithm.text().toUpperCase() : algorithm.value();
  const hash = hashes.find(({ id, name }) => named === id || named === name);
  const digest = value.bytes();
  return hash && { ...hash, names: (certificate) => sameBytes(hash.digest(certificate), digest) };
}
