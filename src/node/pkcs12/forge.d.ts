// The parts of node-forge that are used. Its own types describe only the whole library.

declare module "node-forge/lib/forge.js" {
  /** Bytes are strings of Latin-1. */
  interface ByteBuffer {
    getBytes(): string;
  }
  interface Digest {
    digestLength: number;
    blockLength: number;
    start(): void;
    update(bytes: string): void;
    digest(): ByteBuffer;
  }
  const forge: {
    util: { createBuffer(bytes: string): ByteBuffer };
    pbe: {
      generatePkcs12Key(
        password: string | null,
        salt: ByteBuffer,
        id: number,
        iterations: number,
        length: number,
        digest: Digest,
      ): ByteBuffer;
    };
    rc2: {
      createDecryptionCipher(
        key: string,
        bits: number,
      ): { start(iv: string): void; update(input: ByteBuffer): void; finish(): boolean; output: ByteBuffer };
    };
  };
  export default forge;
}

declare module "node-forge/lib/pbe.js";
