import { CorimkitError, failure } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import { Report, type WithFindings } from "../../core/report.js";
import { openManifest } from "../manifest/open.js";
import { type ManifestTrust, noteUnverified, trustIn } from "../manifest/trust.js";
import type { CheckedFile } from "./checked-file.js";
import { compareListed, findUnlisted } from "./compare.js";
import { expectedFiles } from "./expected-files.js";
import { Root } from "./root.js";

/** With any option of `verifyCorim` that concerns trust, the manifest must verify before it is used. */
export interface CheckOptions extends ManifestTrust {
  /** The folder that the manifest's paths are taken under. */
  root: string;
  /** Also fails on what is under the root and in no tag. */
  extra?: boolean;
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
  const content = readInput(input, report);
  const { file } = content;
  const manifest = await openManifest(content, trustIn(options), report, {
    softwareOnly: true,
    keepGoing: true,
  });
  const { tags, signature, signedBy } = manifest;
  if (signature === "not-checked") noteUnverified(manifest, report);
  const listed = tags.flatMap((tag) => expectedFiles(tag, report));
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
  const files = compareListed(listed, root, report).concat(options.extra ? findUnlisted(root, report) : []);
  files.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
  judge(files, root, file, report);
  return { signature, signedBy, files };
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
