import { readdirSync } from "node:fs";
import { isAbsolute, join, parse } from "node:path";
import { cannotRead } from "../core/system-errors.js";
import { diskPath } from "../node/byte-path.js";
import { isFolder, listFolder } from "../node/folder.js";
import { globMatcher } from "../node/glob-matcher.js";

type Matcher = (name: string) => boolean;

/**
 * The files that a pattern matches, in the byte order of their paths. As in a shell, a wildcard passes over names that
 * start with a dot, and `**` follows no link.
 */
export async function filesMatching(pattern: string, folder: string): Promise<string[]> {
  const top = isAbsolute(pattern) ? parse(pattern).root : "";
  const steps = pattern
    .slice(top.length)
    .split("/")
    .filter((step) => step !== "");
  if (steps.at(-1) === "**") steps.push("*");
  const matchesLast = await matcherOf(steps.pop() as string);
  let folders = [top || folder];
  for (const step of steps) {
    const matches = await matcherOf(step);
    folders = [...new Set(folders.flatMap((one) => foldersAt(one, step, matches)))];
  }
  return folders
    .flatMap((one) => listFolder(one, matchesLast))
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
}

async function matcherOf(step: string): Promise<Matcher> {
  const matches = await globMatcher([step], { noextglob: true });
  return (name) => (step.startsWith(".") || !name.startsWith(".")) && matches(name);
}

function foldersAt(folder: string, step: string, matches: Matcher): string[] {
  if (isFolder(join(folder, step))) return [join(folder, step)];
  try {
    const entries = readdirSync(diskPath(folder), { withFileTypes: true }).filter(({ name }) =>
      matches(name),
    );
    if (step !== "**") return entries.map(({ name }) => join(folder, name)).filter(isFolder);
    const below = entries.filter((entry) => entry.isDirectory());
    return [folder, ...below.flatMap(({ name }) => foldersAt(join(folder, name), step, matches))];
  } catch (error) {
    throw cannotRead(error, folder);
  }
}
