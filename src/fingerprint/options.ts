import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../core/digests.js";
import { failure } from "../core/findings.js";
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
import type { CommonOptions } from "../core/report.js";
import type { FingerprintRequest } from "./measurement.js";
import type { FingerprintProgress } from "./threads.js";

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

export function requestOf(options: FingerprintOptions): FingerprintRequest {
  const { original, members } = options;
  const request: FingerprintRequest = {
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
