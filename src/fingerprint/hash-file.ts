import { createHash } from "node:crypto";
import { closeSync, constants, fstatSync, openSync } from "node:fs";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { failure } from "../core/findings.js";
import { fill } from "../core/input.js";
import { cannotRead } from "../core/system-errors.js";

export interface Hashed {
  readonly size: number;
  /** One for each algorithm, in order. */
  readonly digests: Uint8Array[];
}

let chunk: Buffer | undefined;

/** Reads to the end once, for all the algorithms, in constant memory. */
export function hashStream(descriptor: number, algorithms: readonly MeasuringAlgorithm[]): Hashed {
  chunk ??= Buffer.allocUnsafe(256 * 1024);
  const hashes = algorithms.map((name) => createHash(name.replace("-", "")));
  let size = 0;
  for (let count = chunk.length; count === chunk.length; size += count) {
    count = fill(descriptor, chunk);
    for (const hash of hashes) hash.update(chunk.subarray(0, count));
  }
  return { size, digests: hashes.map((hash) => hash.digest()) };
}

/** Hashes a regular file, or with `special` also a pipe or a device. */
export function hashFile(
  path: string | Buffer,
  algorithms: readonly MeasuringAlgorithm[],
  { special = false } = {},
): Hashed {
  const file = path.toString();
  let descriptor: number | undefined;
  try {
    // Opening a named pipe would otherwise wait for a writer.
    descriptor = openSync(path, special ? "r" : constants.O_RDONLY | constants.O_NONBLOCK);
    const before = fstatSync(descriptor);
    if (!before.isFile() && !special) {
      throw failure(
        "file-unreadable",
        `this is ${before.isDirectory() ? "a folder" : "a special file"}; name a regular file`,
        { file },
      );
    }
    const hashed = hashStream(descriptor, algorithms);
    const after = fstatSync(descriptor);
    if (before.isFile() && (after.size !== before.size || after.mtimeMs !== before.mtimeMs)) {
      throw failure("file-changed", "the file changed while it was read; measure it when it is finished", {
        file,
      });
    }
    return hashed;
  } catch (error) {
    throw cannotRead(error, file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
