import { hash } from "node:crypto";

/** The page types of SNP_LAUNCH_UPDATE, in AMD's SEV-SNP firmware ABI. */
export const PageType = { normal: 1, vmsa: 2, zero: 3, unmeasured: 4, secrets: 5, cpuid: 6 } as const;

const DIGEST_SIZE = 48;
const PAGE_INFO_SIZE = 0x70;

export const initialDigest: Uint8Array = new Uint8Array(DIGEST_SIZE);

export function sha384(bytes: Uint8Array): Uint8Array {
  return hash("sha384", bytes, "buffer");
}

/** The launch digest after one more page: the hash of its PAGE_INFO. Only normal and VMSA pages have `contents`. */
export function withPage(
  digest: Uint8Array,
  type: number,
  address: number,
  contents?: Uint8Array,
): Uint8Array {
  const info = Buffer.alloc(PAGE_INFO_SIZE);
  info.set(digest);
  if (contents) info.set(contents, DIGEST_SIZE);
  info.writeUInt16LE(PAGE_INFO_SIZE, 0x60);
  info.writeUInt8(type, 0x62);
  info.writeBigUInt64LE(BigInt(address), 0x68);
  return sha384(info);
}
