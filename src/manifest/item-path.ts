import type { DirectoryEntry } from "../formats/coswid/resources.js";
import { foreignAttributes } from "../formats/swid-xml/labels.js";
import type { Extension } from "../schema/extensions.js";

export interface ItemPath {
  /** What the tag has before `text`, such as `/` or `%programdata%/`. It stands for the root. */
  readonly start: string;
  /** From the root, with `/` between the names. */
  readonly text: string;
  /** Only on Windows does a backslash in an `fs-name` part names. Elsewhere it is a letter like any other. */
  readonly onWindows: boolean;
  /** What the tag says parts names, where that is not `/`. */
  readonly separator?: string;
}

export const topOfRoot: ItemPath = { start: "", text: "", onWindows: false };

/** `/`, a drive, or a variable such as `%programdata%` or `$HOME`: each stands for the root itself. */
const anchor = /^(?:[a-z]:|%[^%/]+%|\$\w+|\$\{[^}/]+\}|\$\([^)/]+\))(?=\/|$)|^\//i;

/** NISTIR 8060's pathSeparator holds for all that is inside its element. Tools differ on its namespace. */
export function withSeparator(parent: ItemPath, { extensions }: { extensions?: Extension[] }): ItemPath {
  const separator = foreignAttributes(extensions).find(({ local }) => local === "pathSeparator")?.value;
  return separator ? { ...parent, separator: separator === "/" ? undefined : separator } : parent;
}

/** Where a filesystem-item is (RFC 9393, section 2.9.2). Nothing, if its texts cannot be part of a path. */
export function pathOf(
  item: DirectoryEntry & { extensions?: Extension[] },
  parent: ItemPath,
): ItemPath | undefined {
  const given = [item.root ?? "", item.location ?? "", item["fs-name"]];
  if (given.some((part) => typeof part !== "string" || part.includes("\0"))) return undefined;
  const { separator } = withSeparator(parent, item);
  const [root = "", location = "", name = ""] = separator
    ? given.map((part) => part.replaceAll(separator, "/"))
    : given;
  const [top, folder] = [slashed(root), slashed(location)];
  const onWindows =
    parent.onWindows ||
    separator === "\\" ||
    [root, location].some((part) => /^[a-z]:|^%|\\/i.test(part)) ||
    /^[a-z]:\\/i.test(name);
  const last = onWindows ? slashed(name) : name;
  const absolute =
    /^(?:[a-z]:)?\//i.test(last) || (onWindows && !parent.text && /^(?:[a-z]:|%[^%/]+%)(?:\/|$)/i.test(last));
  const first = top || (absolute ? last : anchor.test(folder) ? folder : undefined);
  const base = first === undefined ? parent.text : top.replace(anchor, "");
  const parts = absolute ? [base, last.replace(anchor, "")] : [base, folder.replace(anchor, ""), last];
  const names = parts.flatMap((part) => part.split("/")).filter((part) => part !== "" && part !== ".");
  const start = first === undefined ? parent.start : (anchor.exec(first)?.[0].replace(/\/?$/, "/") ?? "");
  return { start, text: names.join("/"), onWindows, separator };
}

function slashed(path: string): string {
  return path.replaceAll("\\", "/");
}
