import { lstatSync, type Stats } from "node:fs";
import { CorimkitError } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { counted, progress } from "../core/progress.js";
import type { Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";
import type { ExpectedFile } from "../manifest/files/expected-files.js";
import { type BytePath, bytePath } from "../node/byte-path.js";
import type { CheckedFile } from "./checked-file.js";
import { measure } from "./measure.js";
import { type Root, shownPath } from "./root.js";

type FileVerdict = Pick<CheckedFile, "status" | "actual" | "reason">;

const mayChange = { mutable: true, reason: "it is marked mutable" } as const;

/**
 * Compares each listed file with the disk. Every entry is checked, so a path that is listed with two different digests
 * cannot pass.
 */
export function compareListed(listed: readonly ExpectedFile[], root: Root, report: Report): CheckedFile[] {
  const files = distinct(listed, report);
  const compared = files.flatMap((file, index) => {
    progress.count("files", index, files.length);
    const {
      path: { text: path },
      tagId,
      size,
      digest,
      isDirectory,
    } = file;
    const verdict = attempt(
      () => (isDirectory ? compareDirectory(bytePath(path), root) : compare(file, bytePath(path), root)),
      report,
    );
    const { status, reason } = verdict;
    if (status === "refused") {
      report.error(
        "outside-root",
        `${quote(path)} is refused: ${reason}; check --root and the tag`,
        file.place(),
      );
    } else if (status === "unchecked" && file.fault) {
      report.error(
        "unchecked",
        `${quote(path)} cannot be checked: ${reason}; have the tag made again`,
        file.place(),
      );
    }
    if (isDirectory && status === "ok") return [];
    // A mutable file may change its content, but it may not vanish or become something other than a file.
    const excused = file.isMutable && status === "changed" && verdict.actual && mayChange;
    const expected = { size, algorithm: digest?.algorithm, digest: digest?.hex };
    return { entry: file.place, checked: { path, ...verdict, ...excused, tagId, expected } };
  });
  progress.count("files", files.length, files.length);
  return onceEach(compared);
}

/** A file with several hashes counts once. It is `ok` only if all of them match. */
function onceEach(compared: readonly { entry: unknown; checked: CheckedFile }[]): CheckedFile[] {
  const byEntry = new Map<unknown, CheckedFile>();
  const weight = ({ status }: CheckedFile): number => (status === "ok" ? 0 : status === "unchecked" ? 1 : 2);
  for (const { entry, checked } of compared) {
    const first = byEntry.get(entry);
    if (!first || weight(checked) > weight(first)) byEntry.set(entry, checked);
  }
  return [...byEntry.values()];
}

/**
 * Only checks that the folder is inside the root. If it is missing or replaced, the results for its files show that.
 */
function compareDirectory(path: BytePath, root: Root): FileVerdict {
  const found = root.pass(path);
  return found.kind === "outside" ? { status: "refused", reason: found.reason } : { status: "ok" };
}

/** Describes what is under the root and in no tag. A regular file gets its SHA-256. */
export function unlistedFiles(paths: readonly BytePath[], root: Root, report: Report): CheckedFile[] {
  return Array.from(counted(paths, "unlisted files"), (path) => {
    const verdict = attempt(() => describeUnlisted(path, root), report);
    return { path: shownPath(path), ...verdict, status: "unlisted" };
  });
}

function describeUnlisted(path: BytePath, root: Root): FileVerdict {
  let stats: Stats;
  try {
    stats = lstatSync(root.onDisk(path));
  } catch (error) {
    throw cannotRead(error, root.nameOf(path));
  }
  if (!stats.isFile()) return { status: "unlisted", reason: `it is ${kindOf(stats)}` };
  const { size, hex } = measure(root.onDisk(path), stats, "sha256", root.nameOf(path));
  return { status: "unlisted", actual: { size, algorithm: "sha-256", digest: hex } };
}

/** Drops repeated entries. Entries that give one path different digests are all kept, and reported. */
function distinct(listed: readonly ExpectedFile[], report: Report): ExpectedFile[] {
  const claims = new Set<string>();
  const digests = new Map<string, string>();
  return listed.filter((file) => {
    const { path, size, digest, fault } = file;
    const subject = `${path.text}\0${digest?.algorithm}`;
    const claim = [subject, digest?.hex, size, fault, file.isDirectory, file.isMutable].join("\0");
    if (claims.has(claim)) return false;
    claims.add(claim);
    if (digest && (digests.get(subject) ?? digest.hex) !== digest.hex) {
      const message = `${quote(path.text)} is listed twice with different digests, so no file can match; check against one version`;
      report.error("invalid-value", message, file.place());
    }
    if (digest) digests.set(subject, digest.hex);
    return true;
  });
}

function compare({ size, digest, fault }: ExpectedFile, path: BytePath, root: Root): FileVerdict {
  // Distributions list a link as a file with no hash, and with the length of its target as the size.
  const found = root.resolve(path, (link) => !digest && (size ?? link.size) === link.size);
  if (found.kind === "missing") return { status: "missing" };
  if (found.kind === "outside") return { status: "refused", reason: found.reason };
  const { stats } = found;
  if (!stats.isFile() && !stats.isSymbolicLink()) {
    return { status: "changed", reason: `it is ${kindOf(stats)}, not a regular file` };
  }
  if (!digest) {
    const actual = { size: stats.size };
    if ((size ?? stats.size) !== stats.size) return { status: "changed", actual };
    return {
      status: "unchecked",
      actual,
      reason: fault ?? `the tag has no hash for it${stats.isFile() ? "" : ", and it is a symbolic link"}`,
    };
  }
  const measured = measure(root.onDisk(found.path), stats, digest.hash, root.nameOf(path));
  const actual = {
    size: measured.size,
    algorithm: digest.algorithm,
    digest: measured.hex.slice(0, digest.hex.length),
  };
  if (actual.digest !== digest.hex || (size ?? actual.size) !== actual.size)
    return { status: "changed", actual };
  return fault ? { status: "unchecked", actual, reason: fault } : { status: "ok", actual };
}

function attempt(step: () => FileVerdict, report: Report): FileVerdict {
  try {
    return step();
  } catch (error) {
    report.absorb(error);
    return {
      status: "unreadable",
      reason: error instanceof CorimkitError ? error.findings[0]?.message : undefined,
    };
  }
}

function kindOf(stats: Stats): string {
  if (stats.isDirectory()) return "a folder";
  if (stats.isSymbolicLink()) return "a symbolic link";
  return stats.isFIFO() ? "a named pipe" : "a special file";
}
