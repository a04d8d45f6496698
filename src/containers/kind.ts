/** What the NonStop manual calls the file code. */
export type FileKind = "elf" | "pe" | "mcuboot" | "data";

export const fileKinds: readonly FileKind[] = ["elf", "pe", "mcuboot", "data"];

/** How much of a file is looked at to tell its kind. */
export const HEAD_SIZE = 2048;

export const MCUBOOT_MAGIC = 0x96f3b83d;
export const PE_SIGNATURE = 0x4550;
/** Where the MS-DOS header has the offset of the PE signature. */
export const E_LFANEW = 0x3c;

export function kindOf(start: Buffer): FileKind {
  if (start.length < 4) return "data";
  const magic = start.readUInt32BE(0);
  if (magic === 0x7f454c46) return "elf";
  if (magic === MCUBOOT_MAGIC || start.readUInt32LE(0) === MCUBOOT_MAGIC) return "mcuboot";
  return magic >>> 16 === 0x4d5a && isPe(start.subarray(0, HEAD_SIZE)) ? "pe" : "data";
}

function isPe(head: Buffer): boolean {
  if (head.length < E_LFANEW + 4) return false;
  const signature = head.readUInt32LE(E_LFANEW);
  if (signature + 4 <= head.length) return head.readUInt32LE(signature) === PE_SIGNATURE;
  // The signature is out of sight: behind a long stub, or cut off. Text that starts with "MZ" has no zero byte.
  return head.subarray(0, E_LFANEW + 4).includes(0);
}
