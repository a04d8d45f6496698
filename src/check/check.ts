import { CorimkitError, failure } from "../core/findings.js";
import { type Input, readInput } from "../core/input.js";
import { Report, type WithFindings } from "../core/report.js";
import { excluding } from "../fingerprint/walk.js";
import { expectedFiles } from "../manifest/files/expected-files.js";
import { openManifest } from "../manifest/open.js";
import { type ManifestTrust, noteUnverified, trustIn } from "../manifest/trust.js";
import type { CheckedFile } from "./checked-file.js";
import { compareListed, unlistedFiles } from "./compare.js";
import { findComputableHash } from "./computable-hashes.js";
import { Root, shownPath } from "./root.js";
import { findUnreached } from "./unreached.js";

/** With any option of `verifyCorim` that concerns trust, the manifest must verify before it is used. */
export interface CheckOptions extends ManifestTrust {
  /** The folder that the manifest's paths are taken under. */
  root: string;
  /** Also fails on what is under the root and in no tag. */
  extra?: boolean;
  /** Patterns for what `extra` passes over, as in a template's `exclude`. A file that a tag lists is always compared. */
  exclude?: readonly string[];
  /** The root is the image of a file system, so absolute links start at it. */
  image?: boolean;
}

export interface Checked {
  /** Whether a digest matched, and no finding is an error. */
  ok: boolean;
  signature: "verified" | "not-checked" | "none";
  signedBy?: string;
  /** Sorted by path. */
  files: CheckedFile[];
  /** With `extra` and `exclude`: what was passed over, sorted. A folder ends with a slash. */
  excluded?: string[];
}

/**
 * Compares files on disk with a CoSWID, or with every CoSWID in a CoRIM or a uSWID container.
 * Files that differ make `ok` false. It throws only where the manifest or the root cannot be used.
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
  if (!Array.isArray(exclude) || exclude.some((pattern) => typeof pattern !== "string"))
    throw failure("usage", "exclude must be a list of patterns");
  const isExcluded = await excluding(exclude);
  const content = readInput(input, report);
  const { file } = content;
  const manifest = await openManifest(content, trustIn(options), report, {
    softwareOnly: true,
    keepGoing: true,
  });
  const { tags, signature, signedBy } = manifest;
  if (signature === "not-checked") noteUnverified(manifest, report);
  const listed = tags.flatMap((tag) => expectedFiles(tag, report, findComputableHash));
  if (listed.every(({ isDirectory }) => isDirectory)) {
    report.stopOnErrors();
    const cause = tags.length === 0 ? "this holds no CoSWID" : "no CoSWID here lists a file";
    throw failure(
      "no-files",
      `${cause}, so there is nothing to check; use a tag with a payload or evidence`,
      { file },
    );
  }

  const root = new Root(options.root, options.image ?? false);
  // A manifest cannot list itself.
  for (const own of [input, options.payload, options.signature]) {
    const itself = typeof own === "string" && own !== "-" ? root.relative(own) : undefined;
    if (itself) root.reached.add(itself);
  }
  const compared = compareListed(listed, root, report);
  const unreached = options.extra ? findUnreached(root, isExcluded, report) : undefined;
  const files = compared.concat(unlistedFiles(unreached?.unlisted ?? [], root, report));
  files.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
  judge(files, root, file, report);
  const excluded = exclude.length > 0 ? unreached?.excluded.map(shownPath) : undefined;
  return { signature, signedBy, files, ...(excluded && { excluded }) };
}

function judge(files: readonly CheckedFile[], root: Root, file: string, report: Report): void {
  const count = (wanted: CheckedFile["status"]): number =>
    files.filter(({ status }) => status === wanted).length;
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
  if (count("ok") === 0 && report.errors === 0) {
    report.error("no-files", "no file has a hash, so nothing was checked; use a tag with hashes", { file });
  } else if (count("unchecked") > 0) {
    const message = `the content of ${count("unchecked")} of the files is unchecked; give each a hash in the tag`;
    report.warning("unchecked", message, { file });
  }
}
