import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { progress } from "../core/progress.js";
import { Report, type WithFindings } from "../core/report.js";
import { excluding } from "../fingerprint/walk.js";
import { expectedFiles } from "../manifest/files/expected-files.js";
import { openManifest } from "../manifest/open.js";
import { type ManifestTrust, noteUnverified, trustIn } from "../manifest/trust.js";
import { besideTag } from "./beside-tag.js";
import type { CheckedDigest } from "./checked-digest.js";
import type { CheckedFile } from "./checked-file.js";
import { judgeDigests } from "./comid-digests.js";
import { compareListed, unlistedFiles } from "./compare.js";
import { findComputableHash } from "./computable-hashes.js";
import { Root, shownPath } from "./root.js";
import { findDigests } from "./search.js";
import { statedDigests } from "./stated-digests.js";
import { findUnreached } from "./unreached.js";

/** If any of `verifyCorim`'s trust options is given, the manifest must verify before it is used. */
export interface CheckOptions extends ManifestTrust {
  /** The folder to check. The manifest's paths are resolved under it. */
  root: string;
  /** Also fails if the root holds files that no tag lists. */
  extra?: boolean;
  /**
   * Fails if a CoMID digest matches no file. Without this option, that fails only for a manifest that lists no files.
   */
  complete?: boolean;
  /**
   * Glob patterns, as in a template's `exclude`, for files that `extra` and the search for CoMID digests should skip. A
   * file that a tag lists is always compared.
   */
  exclude?: readonly string[];
  /** Treats the root as the image of a file system, so that absolute symbolic links are resolved under it. */
  image?: boolean;
}

export interface Checked {
  /** True if at least one digest matched and no finding is an error. */
  ok: boolean;
  signature: "verified" | "not-checked" | "none";
  signedBy?: string;
  /** Sorted by path. */
  files: CheckedFile[];
  /** The result for each digest in the manifest's CoMIDs, in order. Missing if they have no digests. */
  digests?: CheckedDigest[];
  /** With `extra` and `exclude`: the paths that were skipped, sorted. A folder's path ends with a slash. */
  excluded?: string[];
}

/**
 * Compares files on disk with the files that a manifest's CoSWIDs list, and with the digests in its CoMIDs. If files
 * differ, `ok` is false. It throws only if the manifest or the root cannot be used.
 */
export async function checkFiles(manifest: Input, options: CheckOptions): Promise<WithFindings<Checked>> {
  const report = new Report(options);
  const checked = await report.attempt(() => check(manifest, options, report));
  if (!checked) throw new CorimkitError(report.findings);
  return { ok: report.errors === 0, ...checked, findings: report.findings };
}

async function check(input: Input, options: CheckOptions, report: Report): Promise<Omit<Checked, "ok">> {
  if (!options.root) throw failure("usage", "say which folder to check, with --root");
  const { exclude = [] } = options;
  const isExcluded = await excluding(exclude);
  const content = readInput(input, report);
  const { file } = content;
  const manifest = await openManifest(content, trustIn(options), report, {
    forFiles: true,
    keepGoing: true,
  });
  const { tags, signature, signedBy } = manifest;
  if (signature === "not-checked") noteUnverified(manifest, report);
  const [coswids, comids] = [
    tags.filter(({ kind }) => kind === "coswid"),
    tags.filter(({ kind }) => kind === "comid"),
  ];
  const listedByTag = coswids.map((tag) => expectedFiles(tag, report, findComputableHash));
  const digests = statedDigests(comids, manifest.profiles, findComputableHash);
  const listsFiles = listedByTag.flat().some(({ isDirectory }) => !isDirectory);
  if (!listsFiles && digests.length === 0) {
    report.stopOnErrors();
    const cause = coswids.length === 0 ? "this holds no CoSWID" : "no CoSWID here lists a file";
    throw failure(
      "no-files",
      `${cause}, and no CoMID has a digest, so there is nothing to check; use a tag with a payload, evidence or digests`,
      { file },
    );
  }

  const root = new Root(options.root, options.image ?? false);
  // A manifest cannot list itself.
  const ownFiles = [input, options.payload, options.signature].map((own) =>
    typeof own === "string" && own !== "-" ? root.relative(own) : undefined,
  );
  for (const itself of ownFiles) if (itself) root.reached.add(itself);
  const tagFile = ownFiles[0] && shownPath(ownFiles[0]);
  const listed = listedByTag.flatMap((files) => besideTag(files, tagFile));
  const compared = compareListed(listed, root, report);
  // With --extra, a file that matches a CoMID digest counts as listed, but only if no CoSWID lists any files.
  const isExhaustive = Boolean(options.extra) && !listsFiles;
  const giving = findDigests(digests, root, { isExcluded, isExhaustive }, report);
  for (const path of isExhaustive ? giving : []) root.reached.add(path);
  if (options.extra) progress.step("Listing", root.folder);
  const unreached = options.extra ? findUnreached(root, isExcluded, report) : undefined;
  const files = compared.concat(unlistedFiles(unreached?.unlisted ?? [], root, report));
  files.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
  const hasHashes = files.some(({ expected }) => expected?.digest !== undefined);
  judgeDigests(digests, comids, Boolean(options.complete) || !hasHashes, file, report);
  const checked = digests.map((digest) => digest.checked);
  judge(files, checked, root, file, report);
  const excluded = exclude.length > 0 ? unreached?.excluded.map(shownPath) : undefined;
  return {
    signature,
    signedBy,
    files,
    ...(checked.length > 0 && { digests: checked }),
    ...(excluded && { excluded }),
  };
}

function judge(
  files: readonly CheckedFile[],
  digests: readonly CheckedDigest[],
  root: Root,
  file: string,
  report: Report,
): void {
  const count = (wanted: CheckedFile["status"]): number =>
    files.filter(({ status, mutable }) => status === wanted && !mutable).length;
  const mutable = files.filter((checked) => checked.mutable).length;
  if (mutable > 0) {
    const message = `${mutable} of the files that ${file} marks as mutable changed; see the list`;
    report.warning("files-differ", message, { file: root.folder });
  }
  const differences = (["changed", "missing", "unlisted"] as const).filter((status) => count(status) > 0);
  if (differences.length > 0) {
    const counts = differences.map((status) => `${count(status)} ${status}`).join(", ");
    const fix =
      count("missing") === files.length
        ? "check that --root is the folder where the tag's paths start"
        : count("unlisted") > 0
          ? "see the list, and name with --exclude what was left out of the tag on purpose"
          : "see the list";
    report.error("files-differ", `the files differ from ${file} (${counts}); ${fix}`, { file: root.folder });
  }
  if (count("ok") === 0 && !digests.some(({ status }) => status === "ok") && report.errors === 0) {
    const message =
      mutable > 0
        ? "only mutable files have a hash, and they changed, so nothing shows that this is the software; use a tag with more files"
        : digests.length > 0
          ? "it has only launch values and registers, so nothing was checked; compare them with corimkit measure"
          : "no file has a hash, so nothing was checked; use a tag with hashes";
    report.error("no-files", message, { file });
  } else if (count("unchecked") > 0) {
    const message = `the content of ${count("unchecked")} of the files is unchecked; give each a hash in the tag`;
    report.warning("unchecked", message, { file });
  }
}
