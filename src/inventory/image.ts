import * as fs from "node:fs";
import { join, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { failure } from "../core/findings.js";
import { type InputRules, protectInput } from "../core/input.js";
import { progress } from "../core/progress.js";
import { cannotRead, systemCode } from "../core/system-errors.js";
import { type BytePath, diskPath, pathText, systemPath } from "../node/byte-path.js";

/** A file or folder. Its path starts at the root, and has no link in it. */
export interface Entry {
  readonly path: BytePath;
  readonly stats: fs.Stats;
}

export interface OpenFile {
  /** For findings. */
  readonly file: string;
  readonly size: number;
  /** Fewer bytes, where the file ends before. */
  read(offset: number, length: number): Buffer;
}

/** As many as Linux follows. */
const MOST_LINKS = 40;
const READINGS = 4;
// What is swapped for a link or a pipe after it was looked at is neither followed nor waited for.
const READ_FLAGS = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOFOLLOW;

/** The file system under `--root`, seen as from inside it: no link, and no `..`, leads out. */
export class Image {
  /** Where the root is on this machine. */
  readonly real: string;
  private readonly prefix: BytePath;
  private readonly top: Entry;
  private watched: Entry[] = [];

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
      throw failure("file-unreadable", "this is no folder; give --root the top of a file system", {
        file: folder,
      });
    }
  }

  /** For findings. */
  nameOf(path: BytePath): string {
    return join(this.folder, pathText(path));
  }

  /** Where a path leads, from the root or from a folder in it. */
  find(path: BytePath, from: Entry = this.top): Entry | undefined {
    const pending = path.split("/").reverse();
    let here: Entry | undefined = from;
    let links = 0;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (!here?.stats.isDirectory()) return undefined;
      if (name === "" || name === ".") continue;
      const next = this.lookAt(name === ".." ? parentOf(here.path) : childOf(here.path, name));
      if (!next?.stats.isSymbolicLink()) {
        here = next;
        continue;
      }
      if (++links > MOST_LINKS) {
        throw failure("file-unreadable", "cannot read: its symbolic links form a loop; repair them", {
          file: this.nameOf(next.path),
        });
      }
      const target = this.naming(next.path, (link) => fs.readlinkSync(link, "latin1")).replaceAll(sep, "/");
      if (target.startsWith("/")) here = this.top;
      pending.push(...target.split("/").reverse());
    }
    return here;
  }

  /** As `find`, for a database: a link that leads nowhere is a fault, and not the sign of another distribution. */
  findDatabase(path: BytePath): Entry | undefined {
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

  /** By name. */
  list({ path }: Entry): fs.Dirent[] {
    progress?.pulse();
    return this.naming(path, (folder) =>
      fs.readdirSync(folder, { withFileTypes: true, encoding: "latin1" }),
    ).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** A reader of the regular files directly in a folder. For thousands, it is quicker than `find` and `read`. */
  readerOf(folder: Entry): (name: BytePath) => BytePath | undefined {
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

  open<T>({ path, stats }: Entry, use: (file: OpenFile) => T): T {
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

  read(entry: Entry): Buffer {
    progress?.pulse();
    return this.open(entry, ({ file, size, read }) => {
      const { maxSize } = this.rules;
      if (size <= maxSize) return read(0, size);
      const message = `larger than the limit of ${maxSize} bytes; raise it with --max-size`;
      throw failure("limit-size", message, { file });
    });
  }

  /** Runs `read` until no database that it found has changed meanwhile, as one does under a package manager. */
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

  private lookAt(path: BytePath): Entry | undefined {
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
