import type { Container } from "./container.js";
import { elf } from "./elf.js";
import { mcuboot } from "./mcuboot.js";
import { pe } from "./pe.js";

/** The containers that have a fingerprint of version 2. */
const programs = [elf, pe, mcuboot] as const;

/**
 * The kind of file that was measured, which the NonStop manual calls the file code. Any other container counts as
 * `data`.
 */
export type FileKind = "elf" | "pe" | "mcuboot" | "data";

export const fileKinds: readonly FileKind[] = [...programs.map(({ name }) => name), "data"];

export function programOf(kind: FileKind): Container["program"] {
  return programs.find(({ name }) => name === kind)?.program;
}

export function kindOf(head: Uint8Array): FileKind {
  return programs.find((container) => container.recognises(head))?.name ?? "data";
}
