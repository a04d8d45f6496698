import { posix } from "node:path";
import type { ExpectedFile } from "../manifest/files/expected-files.js";

/**
 * A tag whose paths start with `..` counts from its own folder, as those of NIST's Maven plugin do. `tagFile` is the
 * way from the root to the tag. A path that still leads outside the root is left to be refused.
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
