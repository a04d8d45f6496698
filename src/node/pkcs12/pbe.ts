// Encryption and integrity under a passphrase: RFC 8018, RFC 7292 and RFC 9579.
import { createDecipheriv, createHmac, pbkdf2Sync } from "node:crypto";
import { sameBytes } from "../../core/bytes.js";
import { octetsOf } from "../../signing/cms/ber.js";
import {
  childrenOf,
  countOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  MalformedDer,
  oidOf,
  unlessMalformed,
} from "../../signing/x509/der-item.js";
import { type Derivation, decryptRc2, derive, Use } from "./legacy.js";

/** The file is protected in a way that corimkit does not support. The message names that way. */
export class UnsupportedProtection extends MalformedDer {}

/** Firefox writes 600,000. Without a limit, a damaged count would keep a command busy for hours. */
const MOST_ITERATIONS = 2_000_000;
const LONGEST_SALT = 1024;
const [PBKDF2, PBES2, PBMAC1] = ["1.2.840.113549.1.5.12", "1.2.840.113549.1.5.13", "1.2.840.113549.1.5.14"];

/** Node's name for each hash, by the OID of the hash and by the OID of its HMAC. */
const hashes: Record<string, string> = {
  "1.3.14.3.2.26": "sha1",
  "2.16.840.1.101.3.4.2.4": "sha224",
  "2.16.840.1.101.3.4.2.1": "sha256",
  "2.16.840.1.101.3.4.2.2": "sha384",
  "2.16.840.1.101.3.4.2.3": "sha512",
  "1.2.840.113549.2.7": "sha1",
  "1.2.840.113549.2.8": "sha224",
  "1.2.840.113549.2.9": "sha256",
  "1.2.840.113549.2.10": "sha384",
  "1.2.840.113549.2.11": "sha512",
};

/** A cipher's name, and the length of its key in bytes. */
type Cipher = readonly [string, number];
const pbes2Ciphers: Record<string, Cipher> = {
  "2.16.840.1.101.3.4.1.2": ["aes-128-cbc", 16],
  "2.16.840.1.101.3.4.1.22": ["aes-192-cbc", 24],
  "2.16.840.1.101.3.4.1.42": ["aes-256-cbc", 32],
  "1.2.840.113549.3.7": ["des-ede3-cbc", 24],
};
const pkcs12Ciphers: Record<string, Cipher> = {
  "1.2.840.113549.1.12.1.3": ["des-ede3-cbc", 24],
  "1.2.840.113549.1.12.1.4": ["des-ede-cbc", 16],
  "1.2.840.113549.1.12.1.5": ["rc2", 16],
  "1.2.840.113549.1.12.1.6": ["rc2", 5],
};

type Secret = Derivation["passphrase"];

function rowOf<T>(table: Record<string, T>, algorithm: DerItem | undefined): T {
  const id = oidOf(childrenOf(algorithm)[0]);
  const row = table[id];
  if (row === undefined) throw new UnsupportedProtection(`the algorithm ${id}`);
  return row;
}

function derivation(hash: string, passphrase: Secret, salt?: DerItem, count?: DerItem): Derivation {
  const iterations = count ? countOf(expectDer(count, Der.integer)) : 1;
  const { content } = expectDer(salt, Der.octetString);
  if (iterations === 0 || content.length > LONGEST_SALT) throw new MalformedDer();
  if (iterations > MOST_ITERATIONS)
    throw new UnsupportedProtection(`${iterations} iterations, over the limit of ${MOST_ITERATIONS}`);
  return { hash, passphrase, salt: content, iterations };
}

/** Derives a key with PBKDF2. Without `length`, the key's length is taken from the algorithm's parameters. */
function pbkdf2(algorithm: DerItem | undefined, passphrase: Secret, length?: number): Buffer {
  rowOf({ [PBKDF2]: true }, algorithm);
  const [saltItem, count, ...rest] = childrenOf(childrenOf(algorithm)[1]);
  const prf = rest.find(({ tag }) => tag === Der.sequence);
  const { hash, salt, iterations } = derivation(
    prf ? rowOf(hashes, prf) : "sha1",
    passphrase,
    saltItem,
    count,
  );
  const size = length ?? countOf(expectDer(rest[0], Der.integer));
  if (size < 16 || size > 64) throw new MalformedDer();
  return pbkdf2Sync(passphrase ?? "", salt, iterations, size, hash);
}

function decipher(name: string, key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array | undefined {
  try {
    if (name === "rc2") return decryptRc2(key, iv, data);
    const cipher = createDecipheriv(name, key, iv);
    return Buffer.concat([cipher.update(data), cipher.final()]);
  } catch {
    return undefined;
  }
}

function plainText(
  algorithm: DerItem | undefined,
  data: Uint8Array,
  passphrase: Secret,
): Uint8Array | undefined {
  const [id, parameters] = childrenOf(algorithm);
  const [first, second] = childrenOf(parameters);
  if (oidOf(id) === PBES2) {
    const [name, length] = rowOf(pbes2Ciphers, second);
    const iv = expectDer(childrenOf(second)[1], Der.octetString).content;
    return decipher(name, pbkdf2(first, passphrase, length), iv, data);
  }
  const [name, length] = rowOf(pkcs12Ciphers, algorithm);
  const from = derivation("sha1", passphrase, first, second);
  return decipher(name, derive(from, Use.key, length), derive(from, Use.iv, 8), data);
}

/** Decrypts a DER SEQUENCE. Returns undefined if the passphrase is wrong. */
export function decrypt(
  algorithm: DerItem | undefined,
  data: Uint8Array,
  passphrase: Secret,
): Uint8Array | undefined {
  const plain = plainText(algorithm, data, passphrase);
  // One wrong passphrase in 256 gives valid padding, so the content is checked too.
  const isWhole = plain?.[0] === Der.sequence && (plain[1] === 0x80 || unlessMalformed(() => derItem(plain)));
  return isWhole ? plain : undefined;
}

/**
 * Decrypts an EncryptedPrivateKeyInfo to plain PKCS #8. Returns undefined if the passphrase is wrong, and throws
 * `MalformedDer` for a damaged key.
 */
export function decryptKeyInfo(der: Uint8Array, passphrase: Secret): Uint8Array | undefined {
  const [algorithm, data] = childrenOf(derItem(der));
  return decrypt(algorithm, octetsOf(expectDer(data)), passphrase);
}

/** Whether the MacData of a PKCS #12 file matches its content under this passphrase. */
export function macHolds(macData: DerItem, content: Uint8Array, passphrase: Secret): boolean {
  const [digestInfo, salt, count] = childrenOf(macData);
  const [algorithm, digest] = childrenOf(digestInfo);
  const [id, parameters] = childrenOf(algorithm);
  const [kdf, scheme] = oidOf(id) === PBMAC1 ? childrenOf(parameters) : [];
  const hash = rowOf(hashes, scheme ?? algorithm);
  const key = kdf ? pbkdf2(kdf, passphrase) : derive(derivation(hash, passphrase, salt, count), Use.mac);
  return sameBytes(
    createHmac(hash, key).update(content).digest(),
    expectDer(digest, Der.octetString).content,
  );
}
