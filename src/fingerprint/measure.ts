import { mayCarryMcuboot, warnOfModifiedImages } from "../containers/measure/carried.js";
import { open } from "../containers/measure/opened.js";
import { usualAlgorithms } from "../containers/measure/program.js";
import { bufferSource, type Source } from "../containers/source.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { CorimkitError } from "../core/findings.js";
import { firstChunk, hashWhole, type Meter, metered } from "./hash-file.js";
import { measureChosen } from "./measure-chosen.js";
import { measureSource } from "./measure-image.js";
import type { FileMeasurement, FingerprintRequest } from "./measurement.js";
import { withFile, withSource } from "./open-file.js";

/** Measures one file. If that fails, the reason is in the result's findings, and nothing is thrown. */
export function measureFile(
  path: string | Buffer,
  special: boolean,
  request: FingerprintRequest,
  meter?: Meter,
): FileMeasurement {
  try {
    return withFile(path, special, (descriptor, size) => measureOpen(descriptor, size, request, meter));
  } catch (error) {
    if (error instanceof CorimkitError) return { findings: error.findings };
    throw error;
  }
}

/** Measures a file that is in memory. */
export function measureBytes(bytes: Uint8Array, request: FingerprintRequest): FileMeasurement {
  return measureByHeaders(bufferSource(bytes), request);
}

/** If a request only asks for digests of whole files, returns its algorithms. No headers need to be parsed then. */
export function plainAlgorithms({
  version,
  type,
  original,
  choices,
  members,
  algorithms,
}: FingerprintRequest): readonly MeasuringAlgorithm[] | undefined {
  if (version !== 1 || type !== "ordinary" || original || choices || members) return undefined;
  return algorithms.length > 0 ? algorithms : usualAlgorithms;
}

function measureOpen(
  descriptor: number,
  size: number | undefined,
  request: FingerprintRequest,
  meter?: Meter,
): FileMeasurement {
  const algorithms = plainAlgorithms(request);
  const first = algorithms && firstChunk(descriptor, size);
  if (first && !mayCarryMcuboot(first)) return hashWhole(descriptor, first, algorithms, meter);
  return withSource(descriptor, size, (source) => measureByHeaders(source, request, meter), first);
}

function measureByHeaders(source: Source, request: FingerprintRequest, meter?: Meter): FileMeasurement {
  if (request.choices || request.members || plainAlgorithms(request))
    return measureChosen(metered(source, meter), request);
  const measurement = measureSource(source, request, meter);
  // No warning is needed if the original fingerprint was asked for, since the caller then reports a modified image.
  if ((request.original && measurement.kind === "mcuboot") || !measurement.digests) return measurement;
  const findings = [...(measurement.findings ?? [])];
  warnOfModifiedImages(open(source), undefined, (finding) => findings.push(finding));
  return { ...measurement, findings };
}
