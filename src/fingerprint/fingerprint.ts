import type { FileKind } from "../containers/kind.js";
import { modifiedOriginal } from "../containers/measure/original.js";
import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../core/digests.js";
import { type Finding, failure } from "../core/findings.js";
import {
  type FingerprintType,
  type FingerprintVersion,
  fingerprintType,
  fingerprintVersion,
  typeChoices,
  versionChoices,
} from "../core/fingerprint-choices.js";
import { type MeasuringChoices, readChoices } from "../core/measuring-choices.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, Report } from "../core/report.js";
import { type BytePath, bytePath, exactPathText, pathText } from "../node/byte-path.js";
import { isFolder } from "../node/folder.js";
import { type FingerprintInput, sortInputs } from "./inputs.js";
import { measureBytes } from "./measure.js";
import type { Measurement, Request } from "./measurement.js";
import { unknownOriginal } from "./original.js";
import { type FingerprintStatistics, noStatistics, stopwatch, tally } from "./statistics.js";
import { type FingerprintProgress, measureFiles } from "./threads.js";
import { excluding, filesBelow } from "./walk.js";
import { noWorkersYet, type Workers } from "./workers.js";

export type { FingerprintInput };

export interface FingerprintOptions extends Pick<CommonOptions, "strict">, MeasuringChoices {
  /**
   * The hash algorithms, which are all computed in one pass. The default is SHA-256. For the version `original`, and
   * for version 2 of an MCUboot image, it is the algorithm of the fingerprint stored in the file.
   */
  algorithms?: readonly MeasuringAlgorithm[];
  /**
   * The older form of `as`. Version 1, the default, hashes every byte. Version 2 hashes what UEFI or MCUboot measures,
   * or an ELF file's segments. -1 means `latest`, and 0 means `original`.
   */
  version?: FingerprintVersion | -1 | 0;
  /**
   * The older form of `as`, by name or by number. The default is `ordinary`; `loaded` hashes an ELF file's flat image.
   */
  type?: FingerprintType | 0 | 1 | 63;
  /** Also checks the fingerprint that the build left in each file. One that does not match is an error. */
  original?: boolean;
  /** Measures each member of each file, in place of the file. */
  members?: boolean;
  /** Patterns for what to leave out of folders. */
  exclude?: readonly string[];
  /** Called a few times a second while files are read, and once at the end. */
  onProgress?: (progress: FingerprintProgress) => void;
}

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

function wrongUsage(message: string): never {
  throw failure("usage", message);
}

export function algorithmNamed(name: string): MeasuringAlgorithm {
  return (
    measuringAlgorithm(name) ??
    wrongUsage(`cannot measure with ${quote(name)}; use one of ${measuringAlgorithms.join(", ")}`)
  );
}

export function versionNamed(name: string | number): FingerprintVersion {
  return (
    fingerprintVersion(name) ??
    wrongUsage(`there is no fingerprint version ${quote(String(name))}; use ${versionChoices}`)
  );
}

export function typeNamed(name: string | number): FingerprintType {
  return (
    fingerprintType(name) ??
    wrongUsage(`there is no fingerprint type ${quote(String(name))}; use ${typeChoices}`)
  );
}

/**
 * Measures files and all that is in folders, sorted by path. A file that cannot be measured is an error
 * among the findings and not an exception, so that it does not hide the others.
 *
 * Content that is in memory may be given alone as bytes, or as `{file, bytes}` alone or in the list. It comes after the
 * paths in the result. A bare Uint8Array in the list is a path, for a name that is not UTF-8.
 */
export async function fingerprint(
  inputs: readonly FingerprintInput[] | Exclude<FingerprintInput, string>,
  options: FingerprintOptions = {},
): Promise<{ fingerprints: Fingerprint[]; statistics: FingerprintStatistics; findings: Finding[] }> {
  const { paths, contents } = sortInputs(inputs);
  if (typeof options !== "object" || options === null) wrongUsage("the options must be an object");
  if (![options.algorithms ?? [], options.exclude ?? []].every(Array.isArray))
    wrongUsage("the algorithms and exclude patterns must each be a list");
  const elapsed = stopwatch();
  const report = new Report(options);
  const request = requestOf(options);
  const workers = noWorkersYet();
  const { exclude, onProgress } = options;
  const { files, named } = await findFiles(paths, exclude ?? [], workers, report);
  if (files.length + contents.length + report.errors === 0) {
    const file = paths[0] === undefined ? undefined : textOf(paths[0]);
    report.warning("no-files", "there is no file to measure; check the path and --exclude", { file });
  }
  const { measurements, threads } = await measureFiles(files, request, { named, workers, onProgress });

  const fingerprints: Fingerprint[] = [];
  const statistics = noStatistics();
  const add = (file: string, fileBytes: Uint8Array, measurement: Measurement): void => {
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
    add(pathText(path), names.subarray(start, start + path.length), measurements[index] as Measurement);
    start += path.length;
  }
  for (const { file, bytes } of contents) add(file, Buffer.from(file), measureBytes(bytes, request));
  return {
    fingerprints,
    statistics: { ...statistics, threads, seconds: elapsed() },
    findings: report.findings,
  };
}

function requestOf(options: FingerprintOptions): Request {
  const { original, members } = options;
  const request: Request = {
    version: versionNamed(options.version ?? 1),
    type: typeNamed(options.type ?? "ordinary"),
    algorithms: [...new Set(options.algorithms?.map(algorithmNamed))],
    original,
    choices: readChoices(options),
    members,
  };
  if (members && options.member !== undefined) wrongUsage("give member or members, and not both");
  if ((request.choices || members) && (request.version !== 1 || request.type !== "ordinary" || original)) {
    wrongUsage(
      "as, member, members, offset, length and pad-to cannot go with a version, a type or original; choose the way with as",
    );
  }
  return request;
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
    if (file.includes("\0")) wrongUsage("a path cannot hold a NUL; to measure content, give {file, bytes}");
    named.add(file);
    return [file];
  });
  const files = lists.length === 1 ? (lists[0] as BytePath[]) : [...new Set(lists.flat())].sort();
  return { files, named };
}

function textOf(path: string | Uint8Array): string {
  return typeof path === "string" ? path : exactPathText(Buffer.from(path).toString("latin1"));
}

function findingsOf({ findings = [], digests, original }: Measurement): readonly Finding[] {
  if (!original?.stored) return findings;
  const fault = modifiedOriginal(original) ?? (digests && unknownOriginal([original.stored]));
  return fault ? [...findings, fault] : findings;
}

function addFingerprints(
  fingerprints: Fingerprint[],
  file: string,
  fileBytes: Uint8Array,
  measurement: Measurement,
  choices: MeasuringChoices | undefined,
): void {
  if (!measurement.digests) return;
  const { size, kind, version, type, algorithms, digests, original } = measurement as Required<Measurement>;
  for (let index = 0; index < digests.length; index++) {
    const algorithm = algorithms[index] as MeasuringAlgorithm;
    const digest = digests[index] as string;
    const entry: Fingerprint = { file, fileBytes, size, kind, version, type, algorithm, digest };
    if (choices) Object.assign(entry, choices);
    if (original) entry.original = original.verdict;
    fingerprints.push(entry);
  }
}
