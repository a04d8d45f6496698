import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { type CorimkitError, failure } from "./findings.js";
import { holdsPrivateKey } from "./private-key.js";
import { cannotRead, systemCode } from "./system-errors.js";

/** A path (`-` is standard input), or the content itself, with or without a name for findings. */
export type Input = string | Uint8Array | { file: string; bytes: Uint8Array };

export interface Content {
  readonly file: string;
  readonly bytes: Uint8Array;
}

export function readInput(input: Input, maxSize: number): Content {
  if (typeof input === "string") return readPath(input, maxSize);
  const content = input instanceof Uint8Array ? { file: "(bytes)", bytes: input } : input;
  if (content.bytes.length > maxSize) throw tooLarge(content.file, maxSize);
  return content;
}

/** Where a path that is written inside `file` leads. */
export function besideFile(file: string, path: string): string {
  const resolved = isAbsolute(path) ? path : join(dirname(file), path);
  return resolved === "-" ? "./-" : resolved;
}

function tooLarge(file: string, maxSize: number): CorimkitError {
  return failure("limit-size", `larger than the limit of ${maxSize} bytes; raise it with --max-size`, {
    file,
  });
}

function readPath(file: string, maxSize: number): Content {
  // `--key "$SECRET"` is an easy slip, and a finding would print the key as the name of a missing file.
  if (file.length > 40 && holdsPrivateKey(Buffer.from(file))) {
    throw failure(
      "private-key",
      "a private key was given in place of a path; save it to a file, or pipe it in as -",
    );
  }
  let descriptor = 0;
  try {
    if (file !== "-") descriptor = openSync(file, "r");
    const { size } = fstatSync(descriptor);
    if (size > maxSize) throw tooLarge(file, maxSize);
    // A pipe has no size, so the limit is held while reading too.
    const chunks: Buffer[] = [];
    let total = 0;
    for (let room = size + 1; ; room = 1 << 20) {
      const chunk = Buffer.allocUnsafe(room);
      const count = fill(descriptor, chunk);
      total += count;
      if (total > maxSize) throw tooLarge(file, maxSize);
      if (count === total && count < room) return { file, bytes: chunk.subarray(0, count) };
      chunks.push(chunk);
      if (count < room) return { file, bytes: Buffer.concat(chunks, total) };
    }
  } catch (error) {
    throw cannotRead(error, file);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Reads until the buffer is full or the file ends, and returns the count. */
export function fill(descriptor: number, buffer: Uint8Array): number {
  let count = 0;
  while (count < buffer.length) {
    const read = whenReady(() => readSync(descriptor, buffer, count, buffer.length - count, null));
    if (read === 0) break;
    count += read;
  }
  return count;
}

/** Waits out a pipe or terminal that another process has made non-blocking. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (systemCode(error) === "EOF") return 0;
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
