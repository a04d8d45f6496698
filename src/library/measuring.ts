import type { Checked, CheckOptions } from "../check/check.js";
import * as checking from "../check/check.js";
import type { Finding } from "../core/findings.js";
import type { WithFindings } from "../core/report.js";
import type { Fingerprint } from "../fingerprint/fingerprint.js";
import * as measuring from "../fingerprint/fingerprint.js";
import type { FingerprintOptions } from "../fingerprint/options.js";
import type { FingerprintStatistics } from "../fingerprint/statistics.js";
import { type ArgumentKind, call, classOf, expected } from "./arguments/call.js";
import { contentIn, file, path } from "./arguments/inputs.js";
import { manifestTrust } from "./arguments/shared-options.js";
import {
  callback,
  flag,
  integer,
  isList,
  listOf,
  optionsOf,
  required,
  text,
  textOrNumber,
} from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

export interface Fingerprints {
  fingerprints: Fingerprint[];
  statistics: FingerprintStatistics;
  findings: Finding[];
}

const listedFile: ArgumentKind = (value, site) =>
  classOf(value) === "Uint8Array" ? value : file(value, site);
const files: ArgumentKind = (value, site) =>
  isList(value)
    ? listOf(listedFile)(value, site)
    : [contentIn(value, site) ?? expected(site, "a list of paths, or bytes", value)];

const fingerprintOptions = optionsOf<FingerprintOptions>({
  strict: flag,
  algorithms: listOf(text),
  version: textOrNumber,
  type: textOrNumber,
  member: text,
  members: flag,
  as: text,
  gapFill: integer,
  offset: integer,
  length: integer,
  padTo: integer,
  original: flag,
  exclude: listOf(text),
  onProgress: callback,
});
const checkOptions = optionsOf<CheckOptions>({
  ...manifestTrust,
  root: required(path),
  extra: flag,
  complete: flag,
  exclude: listOf(text),
  image: flag,
});

/**
 * Measures bytes, or a list of files and folders. If a file cannot be measured, the promise does not reject: the error
 * is in `findings`, and the other files are still measured. Inside a list, give content as `{file, bytes}`, because a
 * bare `Uint8Array` there is read as a path that is not UTF-8.
 *
 * @example
 * ```ts
 * import { fingerprint } from "corimkit";
 *
 * const folder = await fingerprint(["artifacts"], { algorithms: ["sha-384"] });
 * const memory = await fingerprint(new TextEncoder().encode("abc"));
 * console.log(folder.fingerprints.length, memory.fingerprints[0]?.digest);
 * ```
 */
export function fingerprint(
  inputs: readonly FileInput[] | Exclude<FileInput, string>,
  options?: Accepted<FingerprintOptions>,
): Promise<Fingerprints> {
  return call(measuring.fingerprint, { inputs, options }, [files, fingerprintOptions]);
}

/**
 * Compares files on disk with the files in a manifest's CoSWIDs and the digests in its CoMIDs. If files differ, the
 * result's `ok` is false. The promise rejects only if the manifest or the root cannot be used.
 *
 * @example
 * ```ts
 * import { checkFiles } from "corimkit";
 *
 * const { ok, files } = await checkFiles("signed.cbor", { root: "artifacts", key: "public.pem" });
 * console.log(ok, files.map(({ path, status }) => [path, status]));
 * ```
 */
export function checkFiles(
  manifest: FileInput,
  options: Accepted<CheckOptions>,
): Promise<WithFindings<Checked>> {
  return call(checking.checkFiles, { manifest, options }, [file, checkOptions]);
}
