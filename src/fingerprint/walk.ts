import { type Dirent, readdirSync } from "node:fs";
import type { Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";

/** Paths are bytes, because a file's name need not be UTF-8. */
export interface FoundFile {
  readonly path: Buffer;
  /** From the folder that was walked, with `/` between the names. */
  readonly relative: Buffer;
}

export type Excluded = (relative: string) => boolean;

/** As in .gitignore, a pattern without a slash matches a name at any depth, and one with a slash a whole path. */
export async function excluding(patterns: readonly string[]): Promise<Excluded> {
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch/posix.js");
  const globs = patterns.map((pattern) => {
    const glob = pattern.replace(/\/+$/, "");
    return glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`;
  });
  const matches = picomatch(globs, { dot: true, nonegate: true });
  return (relative) => matches(relative);
}

const SLASH = Buffer.from("/");

/** Every regular file below a folder, sorted by the bytes of its path, so that no locale matters. */
export function walk(folder: string, excluded: Excluded, report: Report): FoundFile[] {
  const root = Buffer.from(folder.endsWith("/") ? folder : `${folder}/`);
  const found: FoundFile[] = [];
  const leftOut: [Buffer, string][] = [];
  const pending: Buffer[] = [root];
  for (let directory = pending.pop(); directory; directory = pending.pop()) {
    for (const entry of entriesOf(directory, report)) {
      const path = Buffer.concat([directory, entry.name]);
      const relative = path.subarray(root.length);
      if (excluded(relative.toString())) continue;
      if (entry.isFile()) found.push({ path, relative });
      else if (entry.isDirectory()) pending.push(Buffer.concat([path, SLASH]));
      else leftOut.push([path, entry.isSymbolicLink() ? "a symbolic link" : "a special file"]);
    }
  }
  for (const [path, kind] of leftOut.sort(([a], [b]) => a.compare(b))) {
    report.warning("left-out", `${kind} is not measured; exclude it to silence this`, {
      file: path.toString(),
    });
  }
  return found.sort((a, b) => a.path.compare(b.path));
}

function entriesOf(directory: Buffer, report: Report): Dirent<Buffer>[] {
  try {
    return readdirSync(directory, { withFileTypes: true, encoding: "buffer" });
  } catch (error) {
    report.absorb(cannotRead(error, directory.toString().replace(/(?<=.)\/$/, "")));
    return [];
  }
}
