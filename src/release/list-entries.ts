import { dirname } from "node:path";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { quote } from "../core/printable.js";
import { counted } from "../core/progress.js";
import { LONGEST_PATTERN } from "../fingerprint/walk.js";
import type { TagKind } from "../formats/corim/embedded-tag.js";
import { identifyFile } from "../manifest/identify.js";
import { exists } from "../node/folder.js";
import { besideFile, canonicalPath } from "../node/paths.js";
import { textOf } from "../schema/syntax/node.js";
import { type ParsedFile, placeIn } from "../schema/syntax/source.js";
import { type TagMaker, tagLists } from "./create-corim.js";
import type { MadeTag } from "./create-tag.js";
import { isEarlierOutput } from "./earlier-output.js";
import type { Job } from "./job.js";
import type { ListEntry, Release } from "./release-file.js";
import { readEntry, readNamedFile, tagsOfContent } from "./tag-entry.js";

type Tags = (MadeTag | undefined)[];

/** A maker for each entry of the release's lists, in the order of embedding. */
export function makersOf(release: Release): TagMaker[] {
  const taken = namedFiles(release);
  return tagLists.flatMap(([list, kind]) =>
    (release.parts[list] ?? []).map(
      (entry) => (job: Job) => tagsOfListEntry(kind, entry, release, taken, job),
    ),
  );
}

/** The release file and the files that it names. A pattern skips these, so that none is added twice. */
function namedFiles({ source, parts }: Release): Set<string> {
  const entries = [parts.corim, parts.sign?.meta, ...tagLists.flatMap(([list]) => parts[list] ?? [])];
  const tables = (parts.comids ?? []).map(({ forEach }) => forEach);
  const names = [...entries.map((entry) => entry?.root), ...tables].flatMap((node) => textOf(node) ?? []);
  return new Set([source.file, ...names.map((name) => besideFile(source.file, name))].map(canonicalPath));
}

async function tagsOfListEntry(
  kind: TagKind,
  { root, path, forEach }: ListEntry,
  { source, variables }: Release,
  taken: Set<string>,
  job: Job,
): Promise<Tags> {
  const entry = { ...source, root, path };
  if (forEach !== undefined) {
    const place = placeIn(source, path.with(-1, "for-each"));
    const { repeatedTag } = await import("./for-each/repeat.js");
    return [{ ...(await repeatedTag(entry, forEach, place, variables, job)), origin: "for-each" }];
  }
  const name = textOf(root) ?? "";
  if (!/[*?[{]/.test(name) || name.length > LONGEST_PATTERN || exists(besideFile(source.file, name)))
    return tagsOrCorim(kind, entry, readEntry(entry, job), job);

  const tags: Tags[] = [];
  const place = placeIn(source, path);
  for (const file of counted(await filesFor(name, entry, taken, job), "tags")) {
    const made = await job.report.attempt(() =>
      tagsOrCorim(
        kind,
        entry,
        readNamedFile(file, "", () => place, job.report),
        job,
      ),
    );
    tags.push(made ?? [undefined]);
  }
  return tags.flat();
}

async function filesFor(
  pattern: string,
  entry: ParsedFile,
  taken: Set<string>,
  { report }: Job,
): Promise<string[]> {
  const { filesMatching } = await import("./patterns.js");
  const files = await filesMatching(pattern, dirname(entry.file));
  if (files.length === 0) {
    const message = `no file matches ${quote(pattern)}; a pattern starts at the release file's folder`;
    throw failure("no-files", message, placeIn(entry, entry.path));
  }
  return files.filter((file) => {
    const canonical = canonicalPath(file);
    return !taken.has(canonical) && !isEarlierOutput(file, report) && taken.add(canonical);
  });
}

async function tagsOrCorim(
  kind: TagKind,
  entry: ParsedFile,
  content: Content | undefined,
  job: Job,
): Promise<Tags> {
  const found = content && (await identifyFile(content));
  if (found?.kind === "cbor") {
    const { isCorim, tagsOfCorim } = await import("./listed-corim.js");
    if (isCorim(found))
      return (await tagsOfCorim(found, job)).map((tag) => tag && { ...tag, origin: "corim" });
  }
  return tagsOfContent(kind, entry, content, found, job);
}
