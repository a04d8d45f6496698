import type { HashName } from "../../core/crypto.js";

/** A hash algorithm of the TCG Algorithm Registry. A TPM keeps one bank of registers for each. */
export interface Bank {
  /** TPM_ALG_ID */
  readonly id: number;
  /** As digests name it in a manifest. */
  readonly name: string;
  /** The size of a digest, in bytes. */
  readonly size: number;
  /** Missing for an algorithm that corimkit cannot compute. */
  readonly hash?: HashName;
}

export const PCR_COUNT = 24;

export const sha1Bank: Bank = { id: 0x04, name: "sha-1", size: 20, hash: "sha-1" };
export const sha384Bank: Bank = { id: 0x0c, name: "sha-384", size: 48, hash: "sha-384" };

export const banks: readonly Bank[] = [
  sha1Bank,
  { id: 0x0b, name: "sha-256", size: 32, hash: "sha-256" },
  sha384Bank,
  { id: 0x0d, name: "sha-512", size: 64, hash: "sha-512" },
  { id: 0x12, name: "sm3-256", size: 32 },
  { id: 0x27, name: "sha3-256", size: 32 },
  { id: 0x28, name: "sha3-384", size: 48 },
  { id: 0x29, name: "sha3-512", size: 64 },
];

export function bankWithId(id: number): Bank | undefined {
  return banks.find((bank) => bank.id === id);
}

/** The bank of SHA-1 or SHA-2 whose digests have this size. */
export function bankWithSize(size: number): Bank | undefined {
  return banks.find((bank) => bank.size === size);
}

export function pcrName(index: number): string {
  return `PCR ${index}`;
}

/** In the log of a TDX guest (CCEL), index 0 is MRTD, and the indexes 1 to 4 are RTMR 0 to 3. */
export function ccelRegisterName(index: number): string {
  if (index > 4) return `register ${index}`;
  return index === 0 ? "MRTD" : `RTMR ${index - 1}`;
}

/** Such as `0x000b`. */
export function spellId(id: number): string {
  return `0x${id.toString(16).padStart(4, "0")}`;
}
