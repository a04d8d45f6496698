import { createHash, type Hash, hash } from "node:crypto";
import { readSync } from "node:fs";
import { type FileKind, kindOf } from "../containers/kind.js";
import type { Extent, Literal, Source } from "../containers/source.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { CHUNK_SIZE, newChunk, readChunks } from "../node/chunks.js";
import { fill } from "../node/read.js";
import { readSettled } from "./open-file.js";

export interface WholeFile {
  readonly size: number;
  readonly kind: FileKind;
  /** In hex; one for each algorithm. */
  readonly digests: string[];
}

/** Told of each run of bytes as it is hashed. */
export type Meter = (bytes: number) => void;

let chunk: Buffer | undefined;

const opensslNames: Record<string, string> = {
  "sha-1": "sha1",
  "sha-256": "sha256",
  "sha-384": "sha384",
  "sha-512": "sha512",
};

function startHashes(algorithms: readonly string[]): Hash[] {
  return algorithms.map((name) => createHash(opensslNames[name] as string));
}

/** In one call, since making a Hash object costs as much as hashing a few kilobytes. */
export function hashContent(
  content: Uint8Array,
  algorithms: readonly MeasuringAlgorithm[],
  meter?: Meter,
): WholeFile {
  meter?.(content.length);
  const digests = algorithms.map((name) => hash(opensslNames[name] as string, content));
  return { size: content.length, kind: kindOf(content), digests };
}

/** A short cut for most files of a tree. It gives nothing for the others. */
export function hashSettled(
  path: string | Buffer,
  algorithms: readonly MeasuringAlgorithm[],
  meter?: Meter,
): WholeFile | undefined {
  chunk ??= newChunk();
  const content = readSettled(path, chunk);
  return content && hashContent(content, algorithms, meter);
}

/** Reads to the end once, for all the algorithms, in constant memory. */
export function hashWhole(
  descriptor: number,
  expectedSize: number | undefined,
  algorithms: readonly MeasuringAlgorithm[],
  meter?: Meter,
): WholeFile {
  chunk ??= newChunk();
  let count = expectedSize ? readSync(descriptor, chunk, 0, CHUNK_SIZE, null) : 0;
  // A file that came whole needs no second read to find its end.
  if (count === 0 || count !== expectedSize) count += fill(descriptor, chunk.subarray(count));
  const first = chunk.subarray(0, count);
  if (count < CHUNK_SIZE) return hashContent(first, algorithms, meter);
  const kind = kindOf(first);
  const hashes = startHashes(algorithms);
  const update = (part: Buffer): void => {
    for (const running of hashes) running.update(part);
    meter?.(part.length);
  };
  update(first);
  const size = count + readChunks(descriptor, chunk, update);
  return { size, kind, digests: hashes.map((running) => running.digest("hex")) };
}

/** The same for chosen parts of a file, and the zeros between them. */
export function hashExtents(
  source: Source,
  extents: readonly Extent[],
  algorithms: readonly string[],
  meter?: Meter,
): string[] {
  chunk ??= newChunk();
  const hashes = startHashes(algorithms);
  for (const extent of extents) {
    if ("bytes" in extent) {
      for (const running of hashes) running.update((extent as Literal).bytes);
      continue;
    }
    const { offset, length } = extent;
    if (offset === undefined) chunk.fill(0, 0, Math.min(length, CHUNK_SIZE));
    for (let done = 0; done < length; done += CHUNK_SIZE) {
      const part = chunk.subarray(0, Math.min(length - done, CHUNK_SIZE));
      if (offset !== undefined) source.readInto(part, offset + done);
      for (const running of hashes) running.update(part);
      meter?.(offset === undefined ? 0 : part.length);
    }
  }
  return hashes.map((running) => running.digest("hex"));
}
