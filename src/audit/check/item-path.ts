import type { DirectoryEntry } from "../../formats/coswid/resources.js";

export interface ItemPath {
  /** From the root, with `/` between the names. */
  readonly text: string;
  /** Only on Windows does a backslash in an `fs-name` part names. Elsewhere it is a letter like any other. */
  readonly onWindows: boolean;
}

export const topOfRoot: ItemPath = { text: "", onWindows: false };

/** `/`, a drive, or a variable such as `%programdata%` or `$HOME`: each stands for the root itself. */
const anchor = /^(?:[a-z]:|%[^%/]+%|\$\w+|\$\{[^}/]+\}|\$\([^)/]+\))(?=\/|$)|^\//i;

/** Where a filesystem-item is (RFC 9393, section 2.9.2). Nothing, if its texts cannot be part of a path. */
export function pathOf(item: DirectoryEntry, parent: ItemPath): ItemPath | undefined {
  const { root = "", location = "", "fs-name": name } = item;
  if ([root, location, name].some((part) => typeof part !== "string" || part.includes("\0")))
    return undefined;
  const [start, folder] = [slashed(root), slashed(location)];
  const onWindows = parent.onWindows || [root, location].some((part) => /^[a-z]:|^%|\\/i.test(part));
  const last = onWindows ? slashed(name) : name;
  const absolute = /^(?:[a-z]:)?\//i.test(last);
  const base = start || absolute || anchor.test(folder) ? start.replace(anchor, "") : parent.text;
  const parts = absolute ? [base, last.replace(anchor, "")] : [base, folder.replace(anchor, ""), last];
  const names = parts.flatMap((part) => part.split("/")).filter((part) => part !== "" && part !== ".");
  return { text: names.join("/"), onWindows };
}

function slashed(path: string): string {
  return path.replaceAll("\\", "/");
}
