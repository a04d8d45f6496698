import { toBase64 } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { counted } from "../../core/progress.js";
import { Report } from "../../core/report.js";
import { readableTagId } from "../../formats/common/tag-id.js";
import type { Coswid } from "../../formats/coswid/coswid.js";
import { fileLocator } from "../../formats/swima/text.js";
import { bytePath } from "../../node/byte-path.js";
import { signals } from "../../node/interruption.js";
import type { ImageEntry, RootImage } from "../image.js";
import { type Collecting, digestOf, type InstalledSoftware, type SourceContents } from "./source.js";
import { productFolderOf, TagSearch } from "./tag-files.js";

const [TAG_CREATOR, SOFTWARE_CREATOR] = [1, 2];
/** The default of ISO's schema. */
const UNKNOWN_REGID = "http://invalid.unavailable";

/** The tags that products have installed. `tagDirs` are further folders of them, as paths from the root. */
export async function collectTags(
  { image, report, known }: Collecting,
  tagDirs: readonly string[],
): Promise<SourceContents | undefined> {
  const search = new TagSearch(image, report);
  search.searchUsualPlaces();
  for (const folder of tagDirs) search.takeAll(namedFolder(image, folder));
  for (const { path } of known) search.take(path ? image.find(path) : undefined);
  if (search.files.size === 0 && search.folders.size === 0) return undefined;

  const knownPaths = new Set(known.map(({ path }) => path));
  const files = [...search.files.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  const found: InstalledSoftware[][] = [];
  for (const entry of counted(files, "tags")) {
    await signals.allow();
    const own = new Report({ maxSize: report.maxSize });
    const software = await own.attempt(() => readInstalled(image, entry, own));
    if (software && own.errors === 0) found.push(software);
    // A bad new file is only a warning. Otherwise anyone who can drop a file in a folder could stop the inventory.
    const wasListed = knownPaths.has(entry.path);
    for (const finding of own.findings.filter(({ severity }) => severity === "error")) {
      const message = `${finding.message}; it is left out of the inventory`;
      report.add(
        wasListed || finding.code === "output-conflict"
          ? finding
          : { ...finding, severity: "warning", message },
      );
    }
  }
  const folders = [...search.folders];
  const changed = files.concat(folders.flatMap((path) => image.find(path) ?? []));
  const modified = changed.reduce((last, { stats }) => Math.max(last, stats.mtimeMs), 0);
  return { paths: folders, software: found.flat(), modified };
}

function namedFolder(image: RootImage, folder: string): ImageEntry {
  const path = bytePath(folder)
    .replace(/^[a-z]:(?=\\)/i, "")
    .replaceAll("\\", "/");
  const entry = image.find(path);
  if (entry?.stats.isDirectory()) return entry;
  throw failure("file-missing", "there is no such folder; give --tag-dir a path from the root", {
    file: image.nameOf(path),
  });
}

/**
 * Reads the tags in a file. An invalid tag is still listed if it has an id and a name; `swid validate` is there to
 * check the rest.
 */
async function readInstalled(
  image: RootImage,
  entry: ImageEntry,
  report: Report,
): Promise<InstalledSoftware[]> {
  const { readSoftwareTags } = await import("../../manifest/software-tags.js");
  const { identifyFile } = await import("../../manifest/identify.js");
  const content = { file: image.nameOf(entry.path), bytes: image.read(entry) };
  const { tags, xml } = await readSoftwareTags(await identifyFile(content), { report, purpose: "display" });
  return tags.map(({ model, bytes }) => {
    const tag = model as Partial<Coswid>;
    const [tagId, name] = [readableTagId(tag["tag-id"]), textOf(tag["software-name"])];
    if (!tagId || !name) {
      throw failure("missing-key", "a tag here has no id or no name; repair it", { file: content.file });
    }
    const withRole = (wanted: number): Coswid["entity"][number] | undefined =>
      listOf(tag.entity).find(({ role }) => listOf(role).includes(wanted));
    // RFC 9393, section 6.7, spells a CoSWID's binary id as a URN.
    const uniqueId = xml || typeof tag["tag-id"] === "string" ? tagId : `urn:uuid:${tagId}`;
    return {
      softwareId: `${textOf(withRole(TAG_CREATOR)?.["reg-id"]) ?? UNKNOWN_REGID}__${uniqueId}`,
      tagId,
      name,
      version: textOf(tag["software-version"]),
      summary: textOf(listOf(tag["software-meta"]).find(({ summary }) => summary)?.summary),
      supplier: textOf(withRole(SOFTWARE_CREATOR)?.["entity-name"]),
      locator: locatorOf(tag, entry),
      digest: digestOf(tags.length === 1 ? content.bytes : bytes),
      path: entry.path,
      coswid: toBase64(bytes),
    };
  });
}

/**
 * The folder that the tag is in is preferred, since it tells two installations apart. A Windows drive or share can only
 * come from the tag itself.
 */
function locatorOf(tag: Partial<Coswid>, { path }: ImageEntry): string | undefined {
  const [declared, folder] = [declaredLocator(tag), productFolderOf(path)];
  const isWindows = /^file:\/\/(?:[^/]|\/[a-z]:)/i.test(declared ?? "");
  return folder === undefined || isWindows ? declared : fileLocator(Buffer.from(folder, "latin1"));
}

/**
 * The location that the tag declares: that of its evidence, or else its only top-level directory. It must be absolute.
 */
function declaredLocator({ payload, evidence }: Partial<Coswid>): string | undefined {
  const [top, another] = listOf(
    ((payload ?? evidence) as { directory?: Record<string, unknown>[] })?.directory,
  );
  const parts = top && !another ? [top.root, top.location, top["fs-name"]].map(textOf) : [];
  const location = textOf((evidence as { location?: unknown } | undefined)?.location);
  return fileLocator(location ?? "") ?? fileLocator(parts.filter(Boolean).join("/"));
}

// An invalid value stays in the model in its encoded form, so any field may have an unexpected type.
function textOf(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function listOf<T>(value: readonly T[] | undefined): readonly T[] {
  return Array.isArray(value) ? value : [];
}
