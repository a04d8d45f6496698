import { createHash, hash } from "node:crypto";
import { readSync } from "node:fs";
import { type FileKind, kindOf } from "../containers/kind.js";
import { mayCarryMcuboot } from "../containers/measure/carried.js";
import { digestsOf } from "../containers/measure/digests.js";
import { joined } from "../containers/placed.js";
import type { Extent, Source } from "../containers/source.js";
import type { HashName } from "../core/crypto.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { CHUNK_SIZE, newChunk, readChunks } from "../node/chunks.js";
import { fill } from "../node/read.js";
import type { FileMeasurement } from "./measurement.js";
import { readSettled } from "./open-file.js";

/** Called with the size of each run of bytes as it is hashed. */
export type Meter = (bytes: number) => void;

let chunk: Buffer | undefined;

const opensslNames: Record<MeasuringAlgorithm, string> = {
  "sha-256": "sha256",
  "sha-384": "sha384",
  "sha-512": "sha512",
};

function ofWholeFile(
  kind: FileKind,
  size: number,
  algorithms: readonly MeasuringAlgorithm[],
  digests: string[],
): FileMeasurement {
  return { kind, size, version: 1, type: "ordinary", algorithms, digests };
}

/** Hashes with the one-shot `hash`, since making a Hash object costs as much as hashing a few kilobytes. */
function hashContent(
  content: Uint8Array,
  algorithms: readonly MeasuringAlgorithm[],
  meter?: Meter,
): FileMeasurement {
  meter?.(content.length);
  const digests = algorithms.map((name) => hash(opensslNames[name], content));
  return ofWholeFile(kindOf(content), content.length, algorithms, digests);
}

/**
 * The fast path for a small file that has not changed recently, as most in a tree are. Returns undefined for any other
 * file.
 */
export function hashSettled(
  path: string | Buffer,
  algorithms: readonly MeasuringAlgorithm[],
  meter?: Meter,
): FileMeasurement | undefined {
  chunk ??= newChunk();
  const content = readSettled(path, chunk);
  return content && !mayCarryMcuboot(content) ? hashContent(content, algorithms, meter) : undefined;
}

/** The start of a file, or all of one that is shorter than a chunk. It is valid until the next file is read. */
export function firstChunk(descriptor: number, expectedSize: number | undefined): Buffer {
  chunk ??= newChunk();
  let count = expectedSize ? readSync(descriptor, chunk, 0, CHUNK_SIZE, null) : 0;
  // A file that came whole needs no second read to find its end.
  if (count === 0 || count !== expectedSize) count += fill(descriptor, chunk.subarray(count));
  return chunk.subarray(0, count);
}

/** Reads from the first chunk to the end once, for all the algorithms, in constant memory. */
export function hashWhole(
  descriptor: number,
  first: Buffer,
  algorithms: readonly MeasuringAlgorithm[],
  meter?: Meter,
): FileMeasurement {
  if (first.length < CHUNK_SIZE) return hashContent(first, algorithms, meter);
  const kind = kindOf(first);
  const hashes = algorithms.map((name) => createHash(opensslNames[name]));
  const update = (part: Buffer): void => {
    for (const running of hashes) running.update(part);
    meter?.(part.length);
  };
  update(first);
  const size = first.length + readChunks(descriptor, first, update);
  return ofWholeFile(
    kind,
    size,
    algorithms,
    hashes.map((running) => running.digest("hex")),
  );
}

/** Hashes chosen ranges of a file, and the zeros between them, in one pass. */
export function hashExtents(
  source: Source,
  extents: readonly Extent[],
  algorithms: readonly HashName[],
  meter?: Meter,
): string[] {
  return digestsOf(joined(metered(source, meter), extents), algorithms);
}

export function metered(source: Source, meter: Meter | undefined): Source {
  if (!meter) return source;
  return {
    size: source.size,
    readInto(target, offset) {
      source.readInto(target, offset);
      meter(target.length);
    },
  };
}
