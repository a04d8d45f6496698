import { readdirSync } from "node:fs";
import { isAbsolute, join, parse } from "node:path";
import picomatch from "picomatch/posix.js";
import { cannotRead } from "../core/system-errors.js";
import { diskPath } from "../node/byte-path.js";
import { isFolder, listFolder } from "../node/folder.js";

/**
 * The files that a pattern matches, in the byte order of their paths. As in a shell, a wildcard passes over names that
 * start with a dot, and `**` follows no link.
 */
export function filesMatching(pattern: string, folder: string): string[] {
  const top = isAbsolute(pattern) ? parse(pattern).root : "";
  const steps = pattern
    .slice(top.length)
    .split("/")
    .filter((step) => step !== "");
  if (steps.at(-1) === "**") steps.push("*");
  const matchesLast = matcherOf(steps.pop() as string);
  const folders = steps.reduce(
    (found, step) => [...new Set(found.flatMap((one) => foldersAt(one, step)))],
    [top || folder],
  );
  return folders
    .flatMap((one) => listFolder(one, matchesLast))
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
}

function matcherOf(step: string): (name: string) => boolean {
  const matches = picomatch(step, { nonegate: true, noextglob: true, posix: true });
  return (name) => matches(name);
}

function foldersAt(folder: string, step: string): string[] {
  if (isFolder(join(folder, step))) return [join(folder, step)];
  const matches = matcherOf(step);
  try {
    const entries = readdirSync(diskPath(folder), { withFileTypes: true }).filter(({ name }) =>
      matches(name),
    );
    if (step !== "**") return entries.map(({ name }) => join(folder, name)).filter(isFolder);
    const below = entries.filter((entry) => entry.isDirectory());
    return [folder, ...below.flatMap(({ name }) => foldersAt(join(folder, name), step))];
  } catch (error) {
    throw cannotRead(error, folder);
  }
}
