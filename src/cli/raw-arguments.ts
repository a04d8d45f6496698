import { readFileSync } from "node:fs";

/**
 * Node decodes its arguments as UTF-8, which loses a file name that is not. Where the system still has the bytes,
 * each such operand is replaced by them.
 */
export function withRawNames(operands: readonly string[]): (string | Uint8Array)[] {
  if (!operands.some((operand) => operand.includes("\ufffd"))) return [...operands];
  const raw = rawArguments();
  return operands.flatMap((operand): (string | Uint8Array)[] => {
    const spellings = raw.filter((bytes) => bytes.toString() === operand);
    return spellings.some((bytes) => !bytes.equals(Buffer.from(operand))) ? spellings : [operand];
  });
}

function rawArguments(): Buffer[] {
  try {
    return readFileSync("/proc/self/cmdline", "latin1")
      .split("\0")
      .map((text) => Buffer.from(text, "latin1"));
  } catch {
    return [];
  }
}
