import {
  closeSync,
  constants,
  fstatSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Source } from "../containers/source.js";
import { type CorimkitError, failure } from "../core/findings.js";
import { cannotRead } from "../core/system-errors.js";
import { newChunk, readChunks } from "../node/chunks.js";
import { fileSource, Shrunk } from "./file-source.js";

/** What a shell passes for `<(command)`: a pipe that has its writer already. */
const inherited = /^\/(?:dev\/stdin$|dev\/fd\/|proc\/self\/fd\/)/;

/**
 * Opens a regular file for `read`, and fails if it changed meanwhile. With `special`, a device or an inherited pipe
 * will do too, and `-` is standard input; `read` then gets no size.
 */
export function withFile<T>(
  path: string | Buffer,
  special: boolean,
  read: (descriptor: number, size: number | undefined) => T,
): T {
  const file = path.toString();
  const standardInput = special && file === "-";
  const mayWait = special && inherited.test(file);
  let descriptor: number | undefined;
  try {
    if (standardInput) return read(0, undefined);
    // Opening a named pipe would otherwise wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | (mayWait ? 0 : constants.O_NONBLOCK));
    const before = fstatSync(descriptor);
    if (!before.isFile()) {
      if (!special || before.isDirectory() || (before.isFIFO() && !mayWait))
        throw notRegular(before, special, file);
      return read(descriptor, undefined);
    }
    const result = read(descriptor, before.size);
    const after = fstatSync(descriptor);
    if (after.size !== before.size || after.mtimeMs !== before.mtimeMs || after.ctimeMs !== before.ctimeMs)
      throw changed(file);
    return result;
  } catch (error) {
    throw error instanceof Shrunk ? changed(file) : cannotRead(error, file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** How long a file must have been unchanged. This is longer than the coarsest time stamps, those of FAT. */
const SETTLED_MS = 2500;

/**
 * Reads a file that fits in `buffer` and was last changed well before this read. That needs one `fstat` where
 * `withFile` needs two, and in Node each costs half as much as hashing a typical file. For any other file, or on any
 * error, it returns undefined, and the caller falls back to `withFile`.
 */
export function readSettled(path: string | Buffer, buffer: Buffer): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    const settled = Date.now() - SETTLED_MS;
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const count = readSync(descriptor, buffer, 0, buffer.length, 0);
    const stats = fstatSync(descriptor);
    const whole = count > 0 && count === stats.size && stats.isFile();
    return whole && stats.ctimeMs < settled ? buffer.subarray(0, count) : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function changed(file: string): CorimkitError {
  return failure("file-changed", "the file changed while it was read; measure it when it is finished", {
    file,
  });
}

function notRegular(stats: Stats, special: boolean, file: string): CorimkitError {
  const message =
    special && stats.isFIFO()
      ? "a named pipe is not opened, since it may never end; redirect it to standard input and name -"
      : `this is ${stats.isDirectory() ? "a folder" : "a special file"}; name a regular file`;
  return failure("file-unreadable", message, { file });
}

/** Headers point backwards and forwards, so a stream is first copied to a temporary file. `first` was read already. */
function withCopy<T>(
  stream: number,
  read: (descriptor: number, size: number) => T,
  first: Uint8Array = new Uint8Array(),
): T {
  const folder = mkdtempSync(join(process.getBuiltinModule("node:os").tmpdir(), "corimkit-"));
  let copy: number | undefined;
  try {
    copy = openSync(join(folder, "input"), "w+");
    // Without a name, the copy goes with the process, however that ends. Windows keeps the name of an open file.
    if (process.platform !== "win32") rmSync(folder, { recursive: true });
    writeFileSync(copy, first);
    const size =
      first.length + readChunks(stream, newChunk(), (chunk) => writeFileSync(copy as number, chunk));
    return read(copy, size);
  } finally {
    if (copy !== undefined) closeSync(copy);
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Gives `read` random access to an open file. One without a size, such as a pipe or a file under /proc, is copied first. */
export function withSource<T>(
  descriptor: number,
  size: number | undefined,
  read: (source: Source, descriptor: number) => T,
  first?: Uint8Array,
): T {
  return size
    ? read(fileSource(descriptor, size), descriptor)
    : withCopy(descriptor, (copy, length) => read(fileSource(copy, length), copy), first);
}
