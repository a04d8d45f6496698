import { createHash } from "node:crypto";
import { closeSync, constants, fstatSync, openSync, type Stats } from "node:fs";
import { failure } from "../core/findings.js";
import { progress } from "../core/progress.js";
import { cannotRead } from "../core/system-errors.js";
import { newChunk, readChunks } from "../node/chunks.js";

let chunk: Buffer | undefined;

/**
 * Hashes a file with any of Node's hash functions. `seen` is its status from when it was found inside the root. If the
 * file has been replaced or changed since, this throws.
 */
export function measure(
  path: Buffer,
  seen: Stats,
  algorithm: string,
  file: string,
): { size: number; hex: string } {
  progress.step("Hashing", file);
  chunk ??= newChunk();
  const hash = createHash(algorithm);
  let descriptor: number | undefined;
  const requireSame = (now: Stats): void => {
    if ((["dev", "ino", "size", "ctimeMs"] as const).every((key) => now[key] === seen[key])) return;
    throw failure(
      "file-changed",
      "the file changed while it was read; check it again when nothing is writing to it",
      {
        file,
      },
    );
  };
  try {
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
    requireSame(fstatSync(descriptor));
    const size = readChunks(descriptor, chunk, (part) => hash.update(part));
    requireSame(fstatSync(descriptor));
    return { size, hex: hash.digest("hex") };
  } catch (error) {
    throw cannotRead(error, file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
