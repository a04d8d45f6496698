import { digestSize, type MeasuringAlgorithm, measuringAlgorithms } from "../core/digests.js";
import { host } from "../core/host.js";
import { algorithmOption, badOption, type Hex, hexOption } from "./options.js";
import type { Computed } from "./run.js";

export interface ExtendOptions {
  /** What the register is extended with, in order. */
  digests: readonly Hex[];
  /** The register's first value; zeros by default. */
  initial?: Hex;
  /** By default, the hash that has the digests' length. */
  alg?: string;
}

/** A PCR, an RTMR or a REM after these extensions. */
export function extended(
  algorithm: MeasuringAlgorithm,
  digests: readonly Uint8Array[],
  initial: Uint8Array = new Uint8Array(digestSize(algorithm)),
): Uint8Array {
  return digests.reduce((register, digest) => host.crypto.digest(algorithm, register, digest), initial);
}

export function measureExtend(options: ExtendOptions): Computed {
  if (!Array.isArray(options.digests) || options.digests.length === 0) {
    throw badOption("--digests must be a list of at least one digest");
  }
  const digests = options.digests.map((digest: Hex) => hexOption("digests", digest));
  const initial = options.initial === undefined ? undefined : hexOption("initial", options.initial);
  const algorithm = algorithmOption(
    options.alg ?? measuringAlgorithms.find((name) => digestSize(name) === digests[0]?.length),
  );
  const size = digestSize(algorithm);
  const requireSize = (what: string, { length }: Uint8Array): void => {
    if (length === size) return;
    throw badOption(
      `${what} has ${length} bytes, and a ${algorithm} register needs ${size}; correct it or --alg`,
    );
  };
  for (const [index, digest] of digests.entries()) requireSize(`number ${index + 1} of --digests`, digest);
  if (initial) requireSize("--initial", initial);
  return { algorithm, values: [{ digest: extended(algorithm, digests, initial) }] };
}
