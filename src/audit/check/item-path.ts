import type { DirectoryEntry } from "../../formats/coswid/resources.js";

/** From the root, with `/` between the names. A backslash in an `fs-name` has two readings. */
export interface ItemPath {
  /** With the backslash as part of the name, as on Linux. */
  readonly literal: string;
  /** With the backslash as a separator. */
  readonly windows: string;
}

export const topOfRoot: ItemPath = { literal: "", windows: "" };

/** `/`, a drive, or a variable such as `%programdata%` or `$HOME`: each stands for the root itself. */
const anchor = /^(?:[a-z]:|%[^%/]+%|\$\w+|\$\{[^}/]+\}|\$\([^)/]+\))(?=\/|$)|^\//i;

/** Where a filesystem-item is (RFC 9393, section 2.9.2). Nothing, if its texts cannot be part of a path. */
export function pathOf(item: DirectoryEntry, parent: ItemPath): ItemPath | undefined {
  const { root = "", location = "", "fs-name": name } = item;
  if ([root, location, name].some((part) => typeof part !== "string" || part.includes("\0")))
    return undefined;
  const [start, folder] = [slashed(root), slashed(location)];
  const follow = (above: string, last: string): string => {
    const absolute = /^(?:[a-z]:)?\//i.test(last);
    const base = start || absolute || anchor.test(folder) ? start.replace(anchor, "") : above;
    const parts = absolute ? [base, last.replace(anchor, "")] : [base, folder.replace(anchor, ""), last];
    return parts
      .flatMap((part) => part.split("/"))
      .filter((part) => part !== "" && part !== ".")
      .join("/");
  };
  return { literal: follow(parent.literal, name), windows: follow(parent.windows, slashed(name)) };
}

function slashed(path: string): string {
  return path.replaceAll("\\", "/");
}
