import type { FindingCode } from "../core/codes.js";
import { failure } from "../core/findings.js";
import { progress } from "../core/progress.js";
import { Report } from "../core/report.js";
import { signals } from "../node/interruption.js";
import type { RootImage } from "./image.js";
import { collectApk } from "./sources/apk.js";
import { collectDpkg } from "./sources/dpkg.js";
import { collectRpm } from "./sources/rpm/rpm.js";
import {
  type Collecting,
  type InstalledSoftware,
  type SourceContents,
  type SourceName,
  sourceNames,
} from "./sources/source.js";
import { placeOfTag } from "./sources/tag-files.js";
import { collectTags } from "./sources/tags.js";
import type { SourceState, State } from "./state/state.js";

export type ContentsBySource = Map<SourceName, SourceContents>;

interface Choices {
  /** The sources whose losses the user has confirmed. */
  readonly gone: readonly string[];
  readonly tagDirs: readonly string[];
}

/** Losing this many records at once suggests a truncated database or an unmounted disk, and not an uninstall. */
const LONG_TAIL = 10;

/**
 * Reads every source. It is an error if a source cannot be read, or if it has lost records in a way that looks like
 * damage.
 */
export async function collect(
  image: RootImage,
  last: State | undefined,
  { gone, tagDirs }: Choices,
  report: Report,
): Promise<ContentsBySource> {
  const collectors = {
    dpkg: collectDpkg,
    rpm: collectRpm,
    apk: collectApk,
    tags: (collecting: Collecting) => collectTags(collecting, tagDirs),
  };
  const collections: ContentsBySource = new Map();
  for (const name of sourceNames) {
    await signals.allow();
    progress.step("Scanning", name === "tags" ? "for tags" : `the ${name} database`);
    const known = last?.records.filter(({ source }) => source === name) ?? [];
    const before = last?.sources.find((source) => source.name === name);
    await report.attempt(async () => {
      // A reading that is repeated must not repeat its warnings.
      const [collection, { findings }] = await image.settled(async () => {
        const own = new Report({ maxSize: report.maxSize });
        return [await collectors[name]({ image, report: own, known }), own] as const;
      });
      for (const finding of findings) report.add(finding);
      if (before && !gone.includes(name)) refuseMassDeletion(before, known, collection, image);
      if (collection) collections.set(name, collection);
    });
  }
  return collections;
}

function refuseMassDeletion(
  before: SourceState,
  known: readonly InstalledSoftware[],
  now: SourceContents | undefined,
  image: RootImage,
): void {
  if (before.name === "tags") {
    refuseLossOfTags(known, now, image);
    return;
  }
  const present = new Set(now?.software.map(({ name }) => name));
  const lost = known.filter(({ name }) => !present.has(name)).length;
  const isAccountedFor = (software: InstalledSoftware): boolean =>
    present.has(software.name) || now?.wasRemoved?.(software) === true;
  const lostAtEnd = known.length - 1 - known.findLastIndex(isAccountedFor);
  const moved = before.paths.find((path) => !now?.paths.includes(path));
  const refuse = (code: "file-missing" | "database-damaged", fault: string, path = ""): never => {
    throw lossOf(before.name, lost, code, fault, image.nameOf(path));
  };
  if (lost === 0) return;
  if (moved !== undefined) refuse("file-missing", "this package database is gone", moved);
  const [path] = before.paths;
  if (present.size === 0 && lostAtEnd > 0)
    refuse("database-damaged", "this package database has lost all its packages", path);
  const lostItsEnd = lostAtEnd >= LONG_TAIL || (lostAtEnd > 0 && before.terminated && !now?.terminated);
  // Only a text database can be cut short without a trace.
  if (lostItsEnd && before.terminated !== undefined) {
    refuse("database-damaged", "the end of this package database is gone", path);
  }
}

/**
 * Removing a product deletes its own folder, but not the folder that it shares with other products. If a shared folder
 * is gone or emptied, a disk may be unmounted.
 */
function refuseLossOfTags(
  known: readonly InstalledSoftware[],
  now: SourceContents | undefined,
  image: RootImage,
): void {
  const present = new Set(now?.software.map(({ path }) => path));
  const lostIn = new Map<string, number>();
  for (const { path = "" } of known.filter(({ path }) => !present.has(path))) {
    const place = placeOfTag(path);
    lostIn.set(place, (lostIn.get(place) ?? 0) + 1);
  }
  for (const [place, lost] of lostIn) {
    const folder = image.find(place);
    const isEmptied = lost >= LONG_TAIL && folder?.stats.isDirectory() && image.list(folder).length === 0;
    if (isEmptied || (lost > 1 && !folder))
      throw lossOf("tags", lost, "file-missing", "this folder of tags is gone or empty", image.nameOf(place));
  }
  if (!now && known.length > 1)
    throw lossOf("tags", known.length, "file-missing", "every folder of tags is gone", image.nameOf(""));
}

function lossOf(source: SourceName, lost: number, code: FindingCode, fault: string, file: string): Error {
  const fix = `restore it, or pass --gone ${source} to record the deletions`;
  return failure(code, `${fault}, so ${lost} of the last scan's records are missing; ${fix}`, { file });
}
