import { statSync } from "node:fs";
import type { Report } from "../../core/report.js";
import { systemCode } from "../../core/system-errors.js";
import { type BytePath, bytePath } from "../../node/byte-path.js";
import { isFolder } from "../../node/folder.js";
import { globMatcher } from "../../node/glob-matcher.js";
import { type Excluded, filesBelow, LONGEST_PATTERN } from "../walk.js";
import { INVALID_NAME, Refused } from "./request.js";

const wildcard = /[*?[{]/;
const MOST_STARS = 8;

/** What a name stands for. If a file with that exact name exists, wildcards in the name have no special meaning. */
export function meaningOf(name: string): "file" | "folder" | "pattern" | "missing" {
  try {
    const stats = statSync(name, { throwIfNoEntry: false });
    if (stats) return stats.isDirectory() ? "folder" : "file";
  } catch (error) {
    const code = systemCode(error);
    if (code === "ENAMETOOLONG") throw new Refused('"fname" is too long for a path', INVALID_NAME);
    // Opening it will say what is wrong.
    if (code !== "ENOTDIR") return "file";
  }
  return wildcard.test(name) ? "pattern" : "missing";
}

/** The files that a name stands for, sorted by path. */
export async function fileSet(name: string, excluded: Excluded, report: Report): Promise<BytePath[]> {
  const meaning = meaningOf(name);
  if (meaning === "pattern") return matching(name, excluded, report);
  if (meaning === "folder") return filesBelow(name, excluded, report);
  return meaning === "file" ? [bytePath(name)] : [];
}

async function matching(pattern: string, excluded: Excluded, report: Report): Promise<BytePath[]> {
  const start = pattern.lastIndexOf("/", pattern.search(wildcard)) + 1;
  const [folder, glob] = [pattern.slice(0, start), pattern.slice(start)];
  // Matching backtracks, so its time grows exponentially with the number of stars.
  if ((glob.match(/\*+/g)?.length ?? 0) > MOST_STARS) {
    throw new Refused(`a file set may have at most ${MOST_STARS} stars`, INVALID_NAME);
  }
  if (glob.length > LONGEST_PATTERN) {
    throw new Refused(`a file set may have at most ${LONGEST_PATTERN} characters`, INVALID_NAME);
  }
  if (!isFolder(folder || ".")) return [];
  const matches = await globMatcher([glob.replace(/(?<!\\)[()|]/g, "\\$&")], { noextglob: true });
  const depth = glob.includes("**") ? Infinity : glob.split("/").length;
  const unwanted: Excluded = (relative, isFolder) =>
    excluded(relative) || (isFolder ? relative.split("/").length >= depth : !matches(relative));
  return filesBelow(folder, unwanted, report);
}
