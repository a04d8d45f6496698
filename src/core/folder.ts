import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Input } from "./input.js";
import { cannotRead } from "./system-errors.js";

/** The files directly in a folder whose names match, by name. Nothing, where the input is no folder. */
export function filesIn(input: Input, names: RegExp): string[] | undefined {
  return typeof input === "string" && input !== "-" && isFolder(input)
    ? listFolder(input, (name) => names.test(name))
    : undefined;
}

export function listFolder(folder: string, wanted: (name: string) => boolean): string[] {
  try {
    return (
      readdirSync(folder)
        .filter(wanted)
        .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
        .map((name) => join(folder, name))
        // Reading a pipe would wait for ever. A broken link stays, to be reported as missing.
        .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile() ?? true)
    );
  } catch (error) {
    throw cannotRead(error, folder);
  }
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file gives the better message.
    return false;
  }
}
