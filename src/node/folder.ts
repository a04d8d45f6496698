import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { cannotRead } from "../core/system-errors.js";
import { diskPath, exactPathText } from "./byte-path.js";

export function listFolder(folder: string, wanted: (name: string) => boolean): string[] {
  const prefix = join(folder, "name").slice(0, -"name".length);
  try {
    return readdirSync(Buffer.from(diskPath(folder)), { withFileTypes: true, encoding: "buffer" })
      .map((entry) => ({ entry, order: entry.name.toString("latin1") }))
      .filter(({ order }) => wanted(exactPathText(order)))
      .map(({ entry, order }) => ({ entry, order, path: prefix + exactPathText(order) }))
      .filter(({ entry, path }) => entry.isFile() || leadsToFile(path))
      .sort((a, b) => (a.order < b.order ? -1 : 1))
      .map(({ path }) => path);
  } catch (error) {
    throw cannotRead(error, folder);
  }
}

/** Reading a pipe would wait for ever. A broken link counts as a file, to be reported as missing. */
function leadsToFile(path: string): boolean {
  return statSync(diskPath(path), { throwIfNoEntry: false })?.isFile() ?? true;
}

export function exists(path: string): boolean {
  return existsSync(diskPath(path));
}

export function isFolder(path: string): boolean {
  try {
    return statSync(diskPath(path)).isDirectory();
  } catch {
    // Reading it as a file gives the better message.
    return false;
  }
}
