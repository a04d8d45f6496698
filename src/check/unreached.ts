import { type Dirent, readdirSync } from "node:fs";
import { progress } from "../core/progress.js";
import type { Report } from "../core/report.js";
import { cannotRead } from "../core/system-errors.js";
import type { Excluded } from "../fingerprint/walk.js";
import { type BytePath, pathText } from "../node/byte-path.js";
import type { Root } from "./root.js";

export interface Unreached {
  /** Files, links and special files. */
  readonly unlisted: BytePath[];
  /** What the patterns match. A folder stands for all that is in it, and ends with a slash. */
  readonly excluded: BytePath[];
}

/**
 * Finds what is under the root but was not reached by any listed path. Call it after the listed paths have been
 * resolved.
 */
export function findUnreached(root: Root, isExcluded: Excluded, report: Report): Unreached {
  const unlisted = new Set<BytePath>();
  const excluded = new Set<BytePath>();
  const unreadable = new Set<BytePath>();

  function entriesOf(folder: BytePath): Dirent<Buffer>[] {
    try {
      progress.pulse();
      return readdirSync(root.onDisk(folder), { withFileTypes: true, encoding: "buffer" });
    } catch (error) {
      if (!unreadable.has(folder)) report.absorb(cannotRead(error, root.nameOf(folder)));
      unreadable.add(folder);
      return [];
    }
  }

  /** Follows no link. The patterns are matched as if the folder `top` were at `name`. */
  function walk(top: BytePath, name: BytePath): void {
    const pending = [top];
    for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
      for (const entry of entriesOf(folder)) {
        const path = folder + entry.name.toString("latin1");
        const isFolder = entry.isDirectory();
        if (!isFolder && root.reached.has(path)) continue;
        if (isExcluded(pathText(name + path.slice(top.length)))) excluded.add(isFolder ? `${path}/` : path);
        else if (isFolder) pending.push(`${path}/`);
        else unlisted.add(path);
      }
    }
  }

  walk("", "");
  // A listed folder could be replaced by a link into an excluded folder, to hide extra files there. So each linked
  // folder is walked again, under the name of its link.
  if (excluded.size > 0) {
    for (const [name, folder] of root.linkedFolders) walk(folder && `${folder}/`, `${name}/`);
  }
  return { unlisted: [...unlisted], excluded: [...excluded].filter((path) => !unlisted.has(path)).sort() };
}
