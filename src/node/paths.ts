import { existsSync, fstatSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type CorimkitError, failure } from "../core/findings.js";
import { type BytePath, bytePath, diskPath } from "./byte-path.js";

/** One name for a file, through whichever links it is reached. */
export function canonicalPath(file: string): BytePath {
  return existingPath(file) ?? bytePath(resolve(file));
}

/** The canonical path of an output, if it exists. For `-`, it is the file that standard output is redirected to. */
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
    // For example /dev/stdout on a pipe. No file is replaced then.
    return undefined;
  }
}

/** Resolves a path that appears inside `file`, relative to that file's folder. */
export function besideFile(file: string, path: string): string {
  const resolved = isAbsolute(path) ? path : join(dirname(file), path);
  return resolved === "-" ? "./-" : resolved;
}

/** The most symbolic links that one path may lead through. Linux has the same limit. */
export const MOST_LINKS = 40;

export function linkLoop(file: string): CorimkitError {
  return failure("file-unreadable", "cannot read: its symbolic links form a loop; repair them", { file });
}
