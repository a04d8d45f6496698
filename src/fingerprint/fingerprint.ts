import { statSync } from "node:fs";
import { toHex } from "../core/bytes.js";
import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../core/digests.js";
import { type Finding, failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";
import { hashFile, hashStream } from "./hash-file.js";
import { excluding, walk } from "./walk.js";

export interface FingerprintOptions extends Pick<CommonOptions, "strict"> {
  /** SHA-256 unless given. All are computed in one pass. */
  algorithms?: readonly MeasuringAlgorithm[];
  /** Patterns for what to leave out of folders. */
  exclude?: readonly string[];
}

export interface Fingerprint {
  file: string;
  /** The path as the system has it, which differs from `file` where it is not UTF-8. */
  fileBytes: Uint8Array;
  size: number;
  algorithm: MeasuringAlgorithm;
  /** In hex. */
  digest: string;
}

export function algorithmNamed(name: string): MeasuringAlgorithm {
  const algorithm = measuringAlgorithm(name);
  if (algorithm) return algorithm;
  throw failure("usage", `cannot measure with ${quote(name)}; use one of ${measuringAlgorithms.join(", ")}`);
}

/**
 * Measures files and all that is in folders, sorted by path. A file that cannot be read is an error
 * among the findings and not an exception, so that it does not hide the others.
 */
export async function fingerprint(
  paths: readonly string[],
  options: FingerprintOptions = {},
): Promise<{ fingerprints: Fingerprint[]; findings: Finding[] }> {
  const report = new Report(options);
  const algorithms = [
    ...new Set((options.algorithms?.length ? options.algorithms : ["sha-256"]).map(algorithmNamed)),
  ];
  const excluded = await excluding(options.exclude ?? []);
  const files: { path: Buffer; named?: boolean }[] = [];
  for (const path of new Set(paths)) {
    try {
      if (path === "-" || !statSync(path).isDirectory()) files.push({ path: Buffer.from(path), named: true });
      else for (const found of walk(path, excluded, report)) files.push(found);
    } catch (error) {
      report.absorb(cannotRead(error, path));
    }
  }

  if (files.length + report.errors === 0) {
    report.warning("no-files", "there is no file to measure; check the path and --exclude", {
      file: paths[0],
    });
  }

  const fingerprints: Fingerprint[] = [];
  for (const { path, named } of files.sort((a, b) => a.path.compare(b.path))) {
    const file = path.toString();
    try {
      const { size, digests } =
        file === "-" ? hashStandardInput(algorithms) : hashFile(path, algorithms, { special: named });
      for (const [index, algorithm] of algorithms.entries()) {
        fingerprints.push({
          file,
          fileBytes: path,
          size,
          algorithm,
          digest: toHex(digests[index] as Uint8Array),
        });
      }
    } catch (error) {
      report.absorb(error);
    }
  }
  return { fingerprints, findings: report.findings };
}

function hashStandardInput(algorithms: readonly MeasuringAlgorithm[]): ReturnType<typeof hashStream> {
  try {
    return hashStream(0, algorithms);
  } catch (error) {
    throw cannotRead(error, "-");
  }
}
