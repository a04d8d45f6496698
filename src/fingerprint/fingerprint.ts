import type { FileKind } from "../containers/kind.js";
import { modifiedOriginal } from "../containers/measure/original.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import { type Finding, failure } from "../core/findings.js";
import type { FingerprintType } from "../core/fingerprint-choices.js";
import type { Content } from "../core/input.js";
import type { MeasuringChoices } from "../core/measuring-choices.js";
import { Report } from "../core/report.js";
import { type BytePath, bytePath, exactPathText, pathText } from "../node/byte-path.js";
import { isFolder } from "../node/folder.js";
import { measureBytes } from "./measure.js";
import type { FileMeasurement } from "./measurement.js";
import { type FingerprintOptions, requestOf } from "./options.js";
import { unknownOriginal } from "./original.js";
import { type FingerprintStatistics, noStatistics, stopwatch, tally } from "./statistics.js";
import { measureFiles } from "./threads.js";
import { excluding, filesBelow } from "./walk.js";
import { noWorkersYet, type Workers } from "./workers.js";

/** A path as text, a path as bytes (for a name that is not UTF-8), or the content of a file. */
type FingerprintInput = string | Uint8Array | Content;

/** The digest of one file, together with the choices (`as`, `member` and so on) by which it was measured. */
export interface Fingerprint extends MeasuringChoices {
  file: string;
  /** The path's exact bytes. They differ from `file` only if the path is not UTF-8. */
  fileBytes: Uint8Array;
  /** The exact bytes of the member's name. Present only if that name is not UTF-8. */
  memberBytes?: Uint8Array;
  /** The size of the whole file, in bytes. With the option `members`, the size of the member. */
  size: number;
  kind: FileKind;
  version: 1 | 2;
  /** The type that was measured. It is `invalid-format` if broken headers prevented the type that was asked for. */
  type: FingerprintType;
  algorithm: MeasuringAlgorithm;
  /** In hex. */
  digest: string;
  /** With the option `original`: `intact`, `modified`, a build id in hex, or `n/a`. */
  original?: string;
}

/**
 * Measures files and everything in folders, sorted by path. A file that cannot be measured gives an error in the
 * findings, and the others are still measured. Content in memory comes after the paths in the result.
 */
export async function fingerprint(
  inputs: readonly FingerprintInput[],
  options: FingerprintOptions = {},
): Promise<{ fingerprints: Fingerprint[]; statistics: FingerprintStatistics; findings: Finding[] }> {
  const paths = inputs.filter(isPath);
  const contents = inputs.filter((input): input is Content => !isPath(input));
  const elapsed = stopwatch();
  const report = new Report(options);
  const request = requestOf(options);
  const workers = noWorkersYet();
  const { exclude, onProgress } = options;
  const { files, named } = await findFiles(paths, exclude ?? [], workers, report).catch((error) => {
    workers.stop();
    throw error;
  });
  if (files.length + contents.length + report.errors === 0) {
    const file = paths[0] === undefined ? undefined : textOf(paths[0]);
    report.warning("no-files", "there is no file to measure; check the path and --exclude", { file });
  }
  const { measurements, threads } = await measureFiles(files, request, { named, workers, onProgress });

  const fingerprints: Fingerprint[] = [];
  const statistics = noStatistics();
  const add = (file: string, fileBytes: Uint8Array, measurement: FileMeasurement): void => {
    tally(statistics, measurement);
    if (measurement.findings) for (const finding of findingsOf(measurement)) report.add({ ...finding, file });
    addFingerprints(fingerprints, file, fileBytes, measurement, request.choices);
    for (const { name, latin1Name, ...measured } of measurement.members ?? []) {
      const member = { member: name, ...(latin1Name && { memberBytes: Buffer.from(latin1Name, "latin1") }) };
      addFingerprints(
        fingerprints,
        file,
        fileBytes,
        { ...measurement, ...measured },
        { ...member, ...request.choices },
      );
    }
  };
  // One buffer for all the names is made much faster than one for each.
  const names = Buffer.from(files.join(""), "latin1");
  for (let index = 0, start = 0; index < files.length; index++) {
    const path = files[index] as BytePath;
    add(pathText(path), names.subarray(start, start + path.length), measurements[index] as FileMeasurement);
    start += path.length;
  }
  for (const { file, bytes } of contents) add(file, Buffer.from(file), measureBytes(bytes, request));
  return {
    fingerprints,
    statistics: { ...statistics, threads, seconds: elapsed() },
    findings: report.findings,
  };
}

async function findFiles(
  paths: readonly (string | Uint8Array)[],
  exclude: readonly string[],
  workers: Workers,
  report: Report,
): Promise<{ files: BytePath[]; named: Set<BytePath> }> {
  const excluded = await excluding(exclude);
  const named = new Set<BytePath>();
  const lists = [...new Set(paths.map(textOf))].map((path) => {
    // Threads start up while the rest of a large tree is listed.
    if (path !== "-" && isFolder(path)) return filesBelow(path, excluded, report, workers.prepareFor);
    const file = bytePath(path);
    if (file.includes("\0"))
      throw failure("usage", "a path cannot hold a NUL; to measure content, give {file, bytes}");
    named.add(file);
    return [file];
  });
  const files = lists.length === 1 ? (lists[0] as BytePath[]) : [...new Set(lists.flat())].sort();
  return { files, named };
}

function isPath(input: FingerprintInput): input is string | Uint8Array {
  return typeof input === "string" || ArrayBuffer.isView(input);
}

function textOf(path: string | Uint8Array): string {
  return typeof path === "string" ? path : exactPathText(Buffer.from(path).toString("latin1"));
}

function findingsOf({ findings = [], digests, original }: FileMeasurement): readonly Finding[] {
  if (!original?.stored) return findings;
  const fault = modifiedOriginal(original) ?? (digests && unknownOriginal([original.stored]));
  return fault ? [...findings, fault] : findings;
}

function addFingerprints(
  fingerprints: Fingerprint[],
  file: string,
  fileBytes: Uint8Array,
  measurement: FileMeasurement,
  choices: MeasuringChoices | undefined,
): void {
  if (!measurement.digests) return;
  const { size, kind, version, type, algorithms, digests, original } =
    measurement as Required<FileMeasurement>;
  for (let index = 0; index < digests.length; index++) {
    const algorithm = algorithms[index] as MeasuringAlgorithm;
    const digest = digests[index] as string;
    const entry: Fingerprint = { file, fileBytes, size, kind, version, type, algorithm, digest };
    if (choices) Object.assign(entry, choices);
    if (original) entry.original = original.verdict;
    fingerprints.push(entry);
  }
}
