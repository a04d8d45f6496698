import { mayCarryMcuboot, warnOfModifiedImages } from "../containers/measure/carried.js";
import { open } from "../containers/measure/opened.js";
import { usualAlgorithms } from "../containers/measure/program.js";
import { bufferSource, type Source } from "../containers/source.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { CorimkitError } from "../core/findings.js";
import { firstChunk, hashSettled, hashWhole, type Meter, metered, type WholeFile } from "./hash-file.js";
import { measureChosen } from "./measure-chosen.js";
import { measureSource } from "./measure-image.js";
import type { Measurement, Request } from "./measurement.js";
import { withFile, withSource } from "./open-file.js";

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
  return measureByHeaders(bufferSource(bytes), request);
}

/** The algorithms of a request that needs no header to be read. */
function plainAlgorithms({
  version,
  type,
  original,
  choices,
  members,
  algorithms,
}: Request): readonly MeasuringAlgorithm[] | undefined {
  if (version !== 1 || type !== "ordinary" || original || choices || members) return undefined;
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
  const first = algorithms && firstChunk(descriptor, size);
  if (first && !mayCarryMcuboot(first))
    return plain(hashWhole(descriptor, first, algorithms, meter), algorithms);
  return withSource(descriptor, size, (source) => measureByHeaders(source, request, meter), first);
}

function measureByHeaders(source: Source, request: Request, meter?: Meter): Measurement {
  if (request.choices || request.members || plainAlgorithms(request))
    return measureChosen(metered(source, meter), request);
  const measurement = measureSource(source, request, meter);
  // Whoever asks for the original fingerprint of an image gets the verdict, and reports it.
  if ((request.original && measurement.kind === "mcuboot") || !measurement.digests) return measurement;
  const findings = [...(measurement.findings ?? [])];
  warnOfModifiedImages(open(source), undefined, (finding) => findings.push(finding));
  return { ...measurement, findings };
}
