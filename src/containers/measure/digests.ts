import { toHex } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import type { ChecksumName } from "../container.js";
import { crc16, crc32 } from "../crc.js";
import type { Source } from "../source.js";

// Small enough to stay in the processor's cache between the read and the hash.
const CHUNK_SIZE = 256 * 1024;
let chunk: Uint8Array | undefined;

interface Running {
  update(bytes: Uint8Array): unknown;
  hex(): string;
}

function start(algorithm: ChecksumName): Running {
  if (algorithm !== "crc16" && algorithm !== "crc32") {
    const hash = host.crypto.startDigest(algorithm);
    return { update: (bytes) => hash.update(bytes), hex: () => toHex(hash.digest()) };
  }
  const [step, digits] = algorithm === "crc32" ? [crc32, 8] : [crc16, 4];
  let crc = 0;
  return {
    update(bytes) {
      crc = step(bytes, crc);
    },
    hex: () => crc.toString(16).padStart(digits, "0"),
  };
}

/** Reads a source once, in constant memory. Gives a digest in hex for each algorithm, and computes none twice. */
export function digestsOf(source: Source, algorithms: readonly ChecksumName[]): string[] {
  if (algorithms.length === 0) return [];
  chunk ??= new Uint8Array(CHUNK_SIZE);
  const names = [...new Set(algorithms)];
  const running = names.map(start);
  for (let offset = 0; offset < source.size; offset += CHUNK_SIZE) {
    const part = chunk.subarray(0, Math.min(CHUNK_SIZE, source.size - offset));
    source.readInto(part, offset);
    for (const hash of running) hash.update(part);
  }
  const digests = running.map((hash) => hash.hex());
  return algorithms.map((name) => digests[names.indexOf(name)] as string);
}
