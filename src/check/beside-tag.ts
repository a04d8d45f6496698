import { posix } from "node:path";
import type { ExpectedFile } from "../manifest/files/expected-files.js";

/**
 * If a tag has paths that start with `..`, its paths are relative to the tag's own folder. NIST's Maven plugin writes
 * such tags. `tagFile` is the tag's path relative to the root. A path that still leads outside the root is left
 * unchanged, to be refused later.
 */
export function besideTag(files: ExpectedFile[], tagFile: string | undefined): ExpectedFile[] {
  const climbs = ({ path }: ExpectedFile): boolean => path.start === "" && /^\.\.(?:\/|$)/.test(path.text);
  if (tagFile === undefined || !files.some(climbs)) return files;
  const tagFolder = posix
    .dirname(tagFile)
    .split("/")
    .filter((name) => name !== ".");
  return files.map((file) => {
    if (file.path.start !== "") return file;
    const names = file.path.text.split("/");
    let levels = 0;
    while (names[levels] === "..") levels++;
    if (levels > tagFolder.length) return file;
    const text = [...tagFolder.slice(0, tagFolder.length - levels), ...names.slice(levels)].join("/");
    return { ...file, path: { ...file.path, text } };
  });
}
