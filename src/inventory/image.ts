import * as fs from "node:fs";
import { join, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { failure } from "../core/findings.js";
import { type InputRules, protectInput, tooLarge } from "../core/input.js";
import { progress } from "../core/progress.js";
import { cannotRead, systemCode } from "../core/system-errors.js";
import { type BytePath, diskPath, pathText, systemPath } from "../node/byte-path.js";
import { linkLoop, MOST_LINKS } from "../node/paths.js";

/** A file or folder under the root. Its path is relative to the root, with all symbolic links resolved. */
export interface ImageEntry {
  readonly path: BytePath;
  readonly stats: fs.Stats;
}

export interface OpenFile {
  /** The name to show in findings. */
  readonly file: string;
  readonly size: number;
  /** Returns fewer bytes if the file ends first. */
  read(offset: number, length: number): Buffer;
}

/** How often a database is read before the scan gives up waiting for it to stop changing. */
const READINGS = 4;
// A file may be replaced between lstat and open. These flags keep us from following a link or waiting on a pipe.
const READ_FLAGS = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOFOLLOW;

/** The file system under `--root`, seen as a chroot would see it: neither a link nor `..` can lead outside. */
export class RootImage {
  /** Where the root is on this machine. */
  readonly real: string;
  private readonly prefix: BytePath;
  private readonly top: ImageEntry;
  private watched: ImageEntry[] = [];

  constructor(
    private readonly folder: string,
    private readonly rules: InputRules,
  ) {
    try {
      this.top = { path: "", stats: fs.statSync(diskPath(folder)) };
      const real = fs.realpathSync.native(diskPath(folder), "latin1");
      this.real = pathText(real);
      this.prefix = real.endsWith(sep) ? real : real + sep;
    } catch (error) {
      throw cannotRead(error, folder);
    }
    if (!this.top.stats.isDirectory()) {
      throw failure("file-unreadable", "this is not a folder; give --root the top of a file system", {
        file: folder,
      });
    }
  }

  /** The name to show in findings. */
  nameOf(path: BytePath): string {
    return join(this.folder, pathText(path));
  }

  /** Resolves a path, starting at the root or at the folder `from`. Returns undefined if nothing is there. */
  find(path: BytePath, from: ImageEntry = this.top): ImageEntry | undefined {
    const pending = path.split("/").reverse();
    let here: ImageEntry | undefined = from;
    let links = 0;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (!here?.stats.isDirectory()) return undefined;
      if (name === "" || name === ".") continue;
      const next = this.lookAt(name === ".." ? parentOf(here.path) : childOf(here.path, name));
      if (!next?.stats.isSymbolicLink()) {
        here = next;
        continue;
      }
      if (++links > MOST_LINKS) throw linkLoop(this.nameOf(next.path));
      const target = this.naming(next.path, (link) => fs.readlinkSync(link, "latin1")).replaceAll(sep, "/");
      if (target.startsWith("/")) here = this.top;
      pending.push(...target.split("/").reverse());
    }
    return here;
  }

  /**
   * Like `find`, for a package database. A dangling link is an error, because it does not mean that the system has no
   * such database. What is found is watched for changes; see `settled`.
   */
  findDatabase(path: BytePath): ImageEntry | undefined {
    const found = this.find(path);
    const folder = found ? undefined : this.find(parentOf(path));
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (folder?.stats.isDirectory() && this.lookAt(childOf(folder.path, name))) {
      throw failure("file-missing", "this link leads to nothing under the root; repair or remove it", {
        file: this.nameOf(path),
      });
    }
    if (found) this.watched.push(found);
    return found;
  }

  /** The entries of a folder, sorted by name. */
  list({ path }: ImageEntry): fs.Dirent[] {
    progress.pulse();
    return this.naming(path, (folder) =>
      fs.readdirSync(folder, { withFileTypes: true, encoding: "latin1" }),
    ).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** A reader of the regular files directly in a folder. For thousands, it is quicker than `find` and `read`. */
  readerOf(folder: ImageEntry): (name: BytePath) => BytePath | undefined {
    const names = new Set(this.list(folder).flatMap((item) => (item.isFile() ? item.name : [])));
    const chunk = Buffer.allocUnsafe(1 << 16);
    const readText = (onDisk: string | Buffer): BytePath => {
      const descriptor = fs.openSync(onDisk, READ_FLAGS);
      try {
        let text = "";
        for (let count = chunk.length; count === chunk.length && text.length < this.rules.maxSize; ) {
          count = fs.readSync(descriptor, chunk, 0, chunk.length, null);
          text += chunk.toString("latin1", 0, count);
        }
        return text;
      } finally {
        fs.closeSync(descriptor);
      }
    };
    return (name) => (names.has(name) ? this.naming(childOf(folder.path, name), readText) : undefined);
  }

  open<T>({ path, stats }: ImageEntry, use: (file: OpenFile) => T): T {
    const file = this.nameOf(path);
    protectInput(file, this.rules);
    if (!stats.isFile()) {
      const kind = stats.isDirectory() ? "a folder" : "a pipe or a device, which is never opened";
      throw failure("file-unreadable", `this is ${kind}; restore the file`, { file });
    }
    const descriptor = this.naming(path, (onDisk) => fs.openSync(onDisk, READ_FLAGS));
    const read = (offset: number, length: number): Buffer => {
      const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, stats.size - offset)));
      let count = 0;
      for (let step = 1; step > 0 && count < buffer.length; count += step) {
        step = this.naming(path, () =>
          fs.readSync(descriptor, buffer, count, buffer.length - count, offset + count),
        );
      }
      return buffer.subarray(0, count);
    };
    try {
      return use({ file, size: stats.size, read });
    } finally {
      fs.closeSync(descriptor);
    }
  }

  read(entry: ImageEntry): Buffer {
    progress.pulse();
    return this.open(entry, ({ file, size, read }) => {
      const { maxSize } = this.rules;
      if (size <= maxSize) return read(0, size);
      throw tooLarge(file, maxSize);
    });
  }

  /**
   * Runs `read`, and runs it again if a database that it found has changed in the meantime. That happens while a
   * package manager is at work.
   */
  async settled<T>(read: () => T | Promise<T>): Promise<T> {
    for (let reading = 1; ; reading++) {
      this.watched = [];
      const outcome = (async () => read())();
      await outcome.catch(() => undefined);
      const changed = this.watched.find(({ path, stats }) => {
        const now = this.lookAt(path)?.stats;
        return now?.ino !== stats.ino || now.size !== stats.size || now.mtimeMs !== stats.mtimeMs;
      });
      if (!changed) return outcome;
      if (reading === READINGS) {
        throw failure("file-changed", "it keeps changing; scan when the package manager has finished", {
          file: this.nameOf(changed.path),
        });
      }
      await sleep(200 * reading);
    }
  }

  private lookAt(path: BytePath): ImageEntry | undefined {
    if (path === "") return this.top;
    try {
      const stats = fs.lstatSync(systemPath(this.prefix + path), { throwIfNoEntry: false });
      return stats && { path, stats };
    } catch (error) {
      if (systemCode(error) === "ENAMETOOLONG" || path.includes("\0")) return undefined;
      throw cannotRead(error, this.nameOf(path));
    }
  }

  private naming<T>(path: BytePath, call: (onDisk: string | Buffer) => T): T {
    try {
      return call(systemPath(this.prefix + path));
    } catch (error) {
      throw cannotRead(error, this.nameOf(path));
    }
  }
}

export function parentOf(path: BytePath): BytePath {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function childOf(folder: BytePath, name: BytePath): BytePath {
  return folder === "" ? name : `${folder}/${name}`;
}
