import { type Dirent, readdirSync } from "node:fs";
import { failure } from "../core/findings.js";
import { limits } from "../core/limits.js";
import { progress } from "../core/progress.js";
import type { Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";
import { type BytePath, bytePath, pathText, systemPath } from "../node/byte-path.js";
import { globMatcher } from "../node/glob-matcher.js";
import { isTemporaryName } from "../node/temporary-name.js";

/** Paths are bytes, because a file's name need not be UTF-8. */
interface FoundFile {
  readonly path: Buffer;
  /** From the folder that was walked, with `/` between the names. */
  readonly relative: Buffer;
}

export type Excluded = (relative: string, isFolder?: boolean) => boolean;

const nothing: Excluded = () => false;

/** Well below the length at which picomatch throws, even after escaping. */
export const LONGEST_PATTERN = 4096;

/** As in .gitignore, a pattern without a slash matches a name at any depth, and one with a slash a whole path. */
export async function excluding(patterns: readonly string[]): Promise<Excluded> {
  if (patterns.length === 0) return nothing;
  if (patterns.length > limits.patterns) {
    throw failure(
      "limit-count",
      `there are more than the limit of ${limits.patterns} patterns to exclude; join some with wildcards`,
    );
  }
  if (patterns.some(({ length }) => length > LONGEST_PATTERN)) {
    throw failure(
      "wrong-length",
      `a pattern to exclude has more than ${LONGEST_PATTERN} characters; shorten it`,
    );
  }
  const globs = patterns.map((pattern) => {
    const glob = pattern.replace(/\/+$/, "");
    return glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`;
  });
  return globMatcher(globs);
}

/** Every regular file below a folder, sorted by the bytes of its path, so that no locale matters. */
export function walk(folder: string, excluded: Excluded, report: Report): FoundFile[] {
  const start = rootOf(folder).length;
  return filesBelow(folder, excluded, report).map((found) => {
    const path = Buffer.from(found, "latin1");
    return { path, relative: path.subarray(start) };
  });
}

/** Like `walk`, but returns only the paths. The folder "" means the current one, without `./` before each name. */
export function filesBelow(
  folder: string,
  excluded: Excluded,
  report: Report,
  onFound?: (count: number) => void,
): BytePath[] {
  const root = rootOf(folder);
  const found: BytePath[] = [];
  const leftOut = new Map<BytePath, string>();
  const leftOver: BytePath[] = [];
  const pending = [root];
  for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
    for (const entry of entriesOf(directory || "./", report)) {
      const name = entry.name.toString("latin1");
      const path = directory + name;
      if (excluded !== nothing && excluded(pathText(path.slice(root.length)), entry.isDirectory())) continue;
      if (entry.isFile()) (isTemporaryName(name) ? leftOver : found).push(path);
      else if (entry.isDirectory()) pending.push(`${path}/`);
      else leftOut.set(path, entry.isSymbolicLink() ? "a symbolic link" : "a special file");
    }
    onFound?.(found.length);
    progress.step("Listing", `${folder || "."} (${found.length} files so far)`);
  }
  for (const path of [...leftOut.keys()].sort()) {
    report.warning("left-out", `${leftOut.get(path)} is not measured; exclude it to silence this`, {
      file: pathText(path),
    });
  }
  for (const path of leftOver.sort()) {
    const message =
      "a temporary file of corimkit is not measured; delete it, unless a run is still writing it";
    report.notice("left-over", message, { file: pathText(path) });
  }
  return found.sort();
}

function rootOf(folder: string): BytePath {
  return bytePath(folder === "" || folder.endsWith("/") ? folder : `${folder}/`);
}

function entriesOf(directory: BytePath, report: Report): Dirent<string | Buffer>[] {
  const path = systemPath(directory);
  try {
    try {
      return readdirSync(path, { withFileTypes: true, encoding: "latin1" });
    } catch {
      // Where a file system gives no types, Node looks each name up, which needs its true bytes.
      return readdirSync(Buffer.from(path), { withFileTypes: true, encoding: "buffer" });
    }
  } catch (error) {
    report.absorb(cannotRead(error, path.toString().replace(/(?<=.)\/$/, "")));
    return [];
  }
}
