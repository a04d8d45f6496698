/** Finds a hash function that is not in IANA's registry, by a name from a tag. `size` is in bytes. */
export type FindHash = (name: string) => { hash: string; size: number } | undefined;

/** Under OpenSSL's names. */
const sizes = {
  md5: 16,
  sha1: 20,
  sha224: 28,
  sha256: 32,
  sha384: 48,
  sha512: 64,
  "sha512-224": 28,
  "sha512-256": 32,
  "sha3-224": 28,
  "sha3-256": 32,
  "sha3-384": 48,
  "sha3-512": 64,
  shake128: 16,
  shake256: 32,
  blake2b512: 64,
  blake2s256: 32,
  ripemd160: 20,
  rmd160: 20,
  sm3: 32,
};

export function isSameHashName(one: string, other: string): boolean {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_/]/g, "");
  return plain(one) === plain(other);
}

/** Looks a hash up in the table above. That is enough where digests are only compared, and never computed. */
export const findListedHash: FindHash = (name) => {
  // OpenSSL also knows each function by the names of its RSA signatures.
  const bare = name.replace(/^RSA-|WithRSA(?:Encryption)?$/i, "");
  const found = Object.entries(sizes).find(([hash]) => isSameHashName(hash, bare));
  return found && { hash: found[0], size: found[1] };
};
