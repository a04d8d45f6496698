import { statSync } from "node:fs";
import type { Files } from "../core/files.js";
import { diskPath } from "./byte-path.js";
import { isFolder, listFolder } from "./folder.js";
import { resolveKey } from "./key-argument.js";
import { canonicalPath, outputPath } from "./paths.js";
import { readPath } from "./read.js";

export const nodeFiles: Files = {
  read: readPath,
  list: (path, names) => (isFolder(path) ? listFolder(path, (name) => names.test(name)) : undefined),
  resolveKey,
  isPipe,
  canonicalPath,
  outputPath,
};

function isPipe(path: string): boolean {
  try {
    return path === "-" || statSync(diskPath(path)).isFIFO();
  } catch {
    // Reading it gives the better message.
    return false;
  }
}
