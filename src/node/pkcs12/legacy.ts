// What PKCS #12 needs and Node lacks: its own derivation of keys, and the RC2 that macOS and OpenSSL 1 write.
import { createHash } from "node:crypto";
import forge from "node-forge/lib/forge.js";
import "node-forge/lib/pbe.js";

/** What a key is derived for (RFC 7292, appendix B.3). */
export const Use = { key: 1, iv: 2, mac: 3 } as const;

export interface Derivation {
  /** The hash function, as Node names it. */
  readonly hash: string;
  /** Writers spell "no passphrase" in two ways: as empty text, and as no text at all. */
  readonly passphrase: string | null;
  readonly salt: Uint8Array;
  readonly iterations: number;
}

const asText = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");

/** RFC 7292, appendix B.2. The key is as long as the hash, unless `length` is given. */
export function derive(
  { hash, passphrase, salt, iterations }: Derivation,
  use: number,
  length?: number,
): Buffer {
  let state = createHash(hash);
  const digestLength = state.digest().length;
  const key = forge.pbe.generatePkcs12Key(
    passphrase,
    forge.util.createBuffer(asText(salt)),
    use,
    iterations,
    length ?? digestLength,
    {
      digestLength,
      blockLength: /^sha(?:384|512)/.test(hash) ? 128 : 64,
      start() {
        state = createHash(hash);
      },
      update: (bytes) => void state.update(bytes, "latin1"),
      digest: () => forge.util.createBuffer(state.digest("binary")),
    },
  );
  return Buffer.from(key.getBytes(), "latin1");
}

/** Decrypts RC2 in CBC mode. Returns undefined if the padding is wrong. */
export function decryptRc2(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array | undefined {
  const cipher = forge.rc2.createDecryptionCipher(asText(key), key.length * 8);
  cipher.start(asText(iv));
  cipher.update(forge.util.createBuffer(asText(data)));
  return cipher.finish() ? Buffer.from(cipher.output.getBytes(), "latin1") : undefined;
}
