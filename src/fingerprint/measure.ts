import { bufferSource } from "../containers/source.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { CorimkitError } from "../core/findings.js";
import { fileSource } from "./file-source.js";
import { hashContent, hashSettled, hashWhole, type Meter, type WholeFile } from "./hash-file.js";
import { measureSource } from "./measure-image.js";
import { type Measurement, type Request, usualAlgorithms } from "./measurement.js";
import { withCopy, withFile } from "./open-file.js";

/** Measures one file. What goes wrong with it is among the findings, and not an exception. */
export function measureFile(
  path: string | Buffer,
  special: boolean,
  request: Request,
  meter?: Meter,
): Measurement {
  try {
    return withFile(path, special, (descriptor, size) => measureOpen(descriptor, size, request, meter));
  } catch (error) {
    if (error instanceof CorimkitError) return { findings: error.findings };
    throw error;
  }
}

/** The same, but faster, for a path that was a regular file when its folder was listed. */
export function measureListed(path: string | Buffer, request: Request, meter?: Meter): Measurement {
  const algorithms = plainAlgorithms(request);
  const hashed = algorithms && hashSettled(path, algorithms, meter);
  return hashed ? plain(hashed, algorithms) : measureFile(path, false, request, meter);
}

/** The same for a file that is in memory. */
export function measureBytes(bytes: Uint8Array, request: Request): Measurement {
  const algorithms = plainAlgorithms(request);
  return algorithms
    ? plain(hashContent(bytes, algorithms), algorithms)
    : measureSource(bufferSource(bytes), request);
}

/** The algorithms of a request that needs no header to be read. */
function plainAlgorithms({
  version,
  type,
  original,
  algorithms,
}: Request): readonly MeasuringAlgorithm[] | undefined {
  if (version !== 1 || type !== "ordinary" || original) return undefined;
  return algorithms.length > 0 ? algorithms : usualAlgorithms;
}

function plain({ kind, size, digests }: WholeFile, algorithms: readonly MeasuringAlgorithm[]): Measurement {
  return { kind, size, version: 1, type: "ordinary", algorithms, digests };
}

function measureOpen(
  descriptor: number,
  size: number | undefined,
  request: Request,
  meter?: Meter,
): Measurement {
  const algorithms = plainAlgorithms(request);
  if (algorithms) return plain(hashWhole(descriptor, size, algorithms, meter), algorithms);
  const measure = (file: number, length: number): Measurement =>
    measureSource(fileSource(file, length), request, meter);
  // Files under /proc have content, and a size of zero.
  return size ? measure(descriptor, size) : withCopy(descriptor, measure);
}
