import {
  isAbsoluteName,
  isOnWindows,
  rootAnchor,
  startsAtRoot,
  withSlashes,
} from "../formats/coswid/path-rules.js";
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
  const [top, folder] = [withSlashes(root), withSlashes(location)];
  const onWindows = parent.onWindows || separator === "\\" || isOnWindows(root, location, name);
  const last = onWindows ? withSlashes(name) : name;
  const absolute =
    isAbsoluteName(name, onWindows) ||
    (onWindows && !parent.text && /^(?:[a-z]:|%[^%/]+%)(?:\/|$)/i.test(last));
  const first = top || (absolute ? last : startsAtRoot(location) ? folder : undefined);
  const base = first === undefined ? parent.text : top.replace(rootAnchor, "");
  const parts = absolute
    ? [base, last.replace(rootAnchor, "")]
    : [base, folder.replace(rootAnchor, ""), last];
  const names = parts.flatMap((part) => part.split("/")).filter((part) => part !== "" && part !== ".");
  const start = first === undefined ? parent.start : (rootAnchor.exec(first)?.[0].replace(/\/?$/, "/") ?? "");
  return { start, text: names.join("/"), onWindows, separator };
}
