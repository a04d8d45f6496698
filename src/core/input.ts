import { closeSync, existsSync, fstatSync, openSync, readSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type BytePath, bytePath, diskPath } from "../node/byte-path.js";
import { type CorimkitError, failure } from "./findings.js";
import { isTokenUri, keyInPlaceOfPath, spellsPrivateKey } from "./private-key.js";
import { cannotRead, systemCode } from "./system-errors.js";

/** A path (`-` is standard input), or the content itself, with or without a name for findings. */
export type Input = string | Uint8Array | { file: string; bytes: Uint8Array };

export interface Content {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** What a run holds each of its inputs to. A `Report` is one. */
export interface InputRules {
  readonly maxSize: number;
  /** The existing files that the run is going to replace, as `realPath` gives them. */
  readonly outputs?: ReadonlySet<string>;
}

export function readInput(input: Input, rules: InputRules): Content {
  if (typeof input === "string") protectInput(input, rules);
  return readEmbeddedInput(input, rules);
}

/** For an input that the output will hold whole, so that nothing is lost if it is replaced. */
export function readEmbeddedInput(input: Input, { maxSize }: InputRules): Content {
  if (typeof input === "string") return readPath(input, maxSize);
  const content = input instanceof Uint8Array ? { file: "(bytes)", bytes: input } : input;
  if (content.bytes.length > maxSize) throw tooLarge(content.file, maxSize);
  return content;
}

/** One name for a file, through whichever links it is reached. */
export function canonicalPath(file: string): BytePath {
  return existingPath(file) ?? bytePath(resolve(file));
}

/** The same, for an output that exists. `-` stands for the file that standard output is redirected to. */
export function realPath(output: string): BytePath | undefined {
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

export function isOutput(file: string, { outputs }: InputRules): boolean {
  return file !== "-" && outputs !== undefined && outputs.size > 0 && outputs.has(canonicalPath(file));
}

/** Refuses a run that would write over a file that it reads. */
export function protectInput(file: string, rules: InputRules): void {
  if (!isOutput(file, rules)) return;
  throw failure(
    "output-conflict",
    "this is an input, and the output would replace it; choose another output",
    {
      file,
    },
  );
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
  if (spellsPrivateKey(file)) throw keyInPlaceOfPath();
  // Such a URI may hold a PIN.
  if (isTokenUri(file))
    throw failure(
      "usage",
      "a file is needed here, not a pkcs11: URI; for a token's public key, use key public",
    );
  let descriptor = 0;
  try {
    if (file !== "-") descriptor = openSync(diskPath(file), "r");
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
