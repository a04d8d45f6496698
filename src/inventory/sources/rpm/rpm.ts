import { CorimkitError } from "../../../core/findings.js";
import type { ImageEntry, OpenFile, RootImage } from "../../image.js";
import { type Collecting, damaged, type InstalledSoftware, type SourceContents } from "../source.js";
import { berkeleyHeaders } from "./berkeley.js";
import { packageInHeader } from "./header.js";
import { ndbHeaders } from "./ndb.js";
import { sqliteHeaders } from "./sqlite.js";

/** Both lists have the newest first: a migration may leave the old database behind. */
const folders = ["usr/lib/sysimage/rpm", "var/lib/rpm", "usr/share/rpm"];
const forms = ["rpmdb.sqlite", "Packages.db", "Packages"] as const;
const DEBIAN_FOLDER = "root/.rpmdb";
type Form = (typeof forms)[number];

/**
 * Reads the first rpm database that has any package. Running rpm with the wrong backend leaves an empty database beside
 * the real one.
 */
export function collectRpm({ image, report }: Collecting): SourceContents | undefined {
  const databases = new Map<string, [ImageEntry, Form]>();
  for (const folder of [...folders, ...debianFolderIn(image)]) {
    for (const form of forms) {
      const entry = image.findDatabase(`${folder}/${form}`);
      if (entry) databases.set(entry.path, [entry, form]);
    }
  }
  let chosen: SourceContents | undefined;
  for (const [entry, form] of databases.values()) {
    if (!chosen?.software.length) chosen = readDatabase(image, entry, form);
    else {
      const message = `this database is not read, since ${image.nameOf(chosen.paths[0] ?? "")} takes its place`;
      report.notice("left-out", message, { file: image.nameOf(entry.path) });
    }
  }
  return chosen;
}

/**
 * Debian's rpm keeps its database in root's home folder, even with `--root`. Other users may not be allowed to look
 * there.
 */
function debianFolderIn(image: RootImage): string[] {
  try {
    return image.find(DEBIAN_FOLDER) ? [DEBIAN_FOLDER] : [];
  } catch (error) {
    if (error instanceof CorimkitError) return [];
    throw error;
  }
}

function readDatabase(image: RootImage, entry: ImageEntry, form: Form): SourceContents {
  const file = image.nameOf(entry.path);
  const log = form === "rpmdb.sqlite" ? image.findDatabase(`${entry.path}-wal`) : undefined;
  const packages = (headers: Iterable<Buffer>): InstalledSoftware[] =>
    Array.from(headers, (header) => packageInHeader(header, file));
  const read = (database: OpenFile): InstalledSoftware[] => {
    if (form === "Packages") return packages(berkeleyHeaders(database));
    if (form === "Packages.db") return packages(ndbHeaders(database));
    refuseHotJournal(image, entry);
    if (!log) return packages(sqliteHeaders(database));
    return image.open(log, (wal) => packages(sqliteHeaders(database, wal)));
  };
  try {
    const modified = Math.max(entry.stats.mtimeMs, log?.stats.size ? log.stats.mtimeMs : 0);
    return { paths: [entry.path], software: image.open(entry, read), modified };
  } catch (error) {
    // Buffer checks every offset that the readers take from the file.
    if (error instanceof RangeError) throw damaged("an offset in it points outside its data", { file });
    throw error;
  }
}

/** While a rollback journal has its header, the database holds half a transaction. */
function refuseHotJournal(image: RootImage, { path }: ImageEntry): void {
  const journal = image.findDatabase(`${path}-journal`);
  if (journal && image.open(journal, ({ read }) => read(0, 8).toString("hex")) === "d9d505f920a163d7") {
    throw damaged("a transaction is unfinished, which rpm rolls back when it next runs", {
      file: image.nameOf(path),
    });
  }
}
