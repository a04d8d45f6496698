import { existsSync, fstatSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type BytePath, bytePath, diskPath } from "./byte-path.js";

/** One name for a file, through whichever links it is reached. */
export function canonicalPath(file: string): BytePath {
  return existingPath(file) ?? bytePath(resolve(file));
}

/** The same, for an output that exists. `-` stands for the file that standard output is redirected to. */
export function outputPath(output: string): BytePath | undefined {
  if (output !== "-") return existingPath(output);
  const redirected = existingPath("/dev/stdout");
  return redirected && fstatSync(1).isFile() ? redirected : undefined;
}

function existingPath(file: string): BytePath | undefined {
  const path = diskPath(file);
  try {
    return existsSync(path) ? realpathSync.native(path, "latin1") : undefined;
  } catch {
    // Such as /dev/stdout on a pipe, which is not replaced.
    return undefined;
  }
}

/** Where a path that is written inside `file` leads. */
export function besideFile(file: string, path: string): string {
  const resolved = isAbsolute(path) ? path : join(dirname(file), path);
  return resolved === "-" ? "./-" : resolved;
}
