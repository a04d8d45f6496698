import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { failure } from "../core/findings.js";
import { type Content, tooLarge } from "../core/input.js";
import { isTokenUri, keyInPlaceOfPath, spellsPrivateKey } from "../core/private-key.js";
import { cannotRead, systemCode } from "../core/system-errors.js";
import { diskPath } from "./byte-path.js";

/** The outcome of reading a pipe ahead, which is kept because a pipe cannot be read twice. */
const readEarlier = new Map<string, () => Content>();

/** Reads a file to see what it is. The next `readPath` of it gives the same, even if it is a pipe. */
export function readAhead(file: string, maxSize: number): Content {
  try {
    const content = readPath(file, maxSize);
    if (file === "-" || !statSync(diskPath(file), { throwIfNoEntry: false })?.isFile())
      readEarlier.set(file, () => content);
    return content;
  } catch (error) {
    readEarlier.set(file, () => {
      throw error;
    });
    throw error;
  }
}

export function readPath(file: string, maxSize: number): Content {
  const earlier = readEarlier.get(file);
  readEarlier.delete(file);
  if (earlier) return earlier();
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
