import * as fs from "node:fs";
import { basename, dirname } from "node:path";
import { failure } from "../core/findings.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { counted } from "../core/progress.js";
import { cannotWrite, systemCode } from "../core/system-errors.js";
import { diskPath } from "./byte-path.js";
import { belongsToNode, type Destination, destinationOf, sibling } from "./destination.js";
import { exists, isFolder } from "./folder.js";
import { signals } from "./interruption.js";
import { whenReady } from "./read.js";
import { temporaryName } from "./temporary-name.js";

export interface Output {
  readonly file: string;
  readonly bytes: Uint8Array;
}

export interface WriteOptions {
  /** The files are on the disk, not only in its cache, when the call returns. */
  durable?: boolean;
  /** For private keys: mode 0600, and no file is replaced. */
  secret?: boolean;
}

/** An output whose caller has looked up its destination already. */
export interface PlacedOutput extends Output {
  readonly place?: Destination;
}

interface Staged extends Output {
  readonly destination: string;
  /** Set for an output that is already open, such as a redirection. It is appended to, and never replaced. */
  readonly descriptor?: Destination["descriptor"];
  /**
   * The name under which the file is written before it is renamed. Missing for an unchanged file, and for a device or a
   * pipe, which a rename would destroy.
   */
  readonly temporary?: string;
  /** The file holds these bytes already. It only gets a new time, since replacing it would wait for the disk. */
  readonly unchanged?: boolean;
  readonly mode?: number;
}

const largestKeyFile = 1024 * 1024;

/** Writes all the files whole, or none: each is finished under another name before any is renamed. */
export function writeFiles(outputs: readonly PlacedOutput[], options: WriteOptions = {}): void {
  const staged = outputs.map((output, index) => naming(output, () => plan(output, index, options)));
  const newFolders: string[] = [];
  try {
    for (const output of counted(staged, "files")) naming(output, () => stage(output, options, newFolders));
    // A write to a device can still fail, so all of those come before the first rename.
    for (const output of staged) naming(output, () => writeDevice(output));
    for (const output of staged) naming(output, () => publish(output, options));
  } catch (error) {
    for (const { temporary } of staged) if (temporary) tidy(() => fs.unlinkSync(diskPath(temporary)));
    for (const folder of newFolders.reverse()) tidy(() => fs.rmdirSync(diskPath(folder)));
    throw error;
  }
}

/** Removes what a write that failed has left. */
export function tidy(remove: () => void): void {
  try {
    remove();
  } catch {
    // It was never created, or another process has put something in it. The first error is the one to report.
  }
}

function naming<T>(output: Output, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw cannotWrite(error, output.file);
  }
}

function plan({ file, bytes, place }: PlacedOutput, index: number, options: WriteOptions): Staged {
  const { path: destination, descriptor, isNew } = place ?? destinationOf(file);
  if (descriptor !== undefined) {
    if (options.secret) throw failure("usage", "a private key is never printed; name a file", { file });
    if (typeof descriptor === "number" && belongsToNode(descriptor)) {
      throw failure("file-unwritable", "this descriptor is not open for writing; check the redirection", {
        file,
      });
    }
    return { file, bytes, destination, descriptor };
  }
  const old = isNew ? undefined : fs.statSync(diskPath(file), { throwIfNoEntry: false });
  if (old && options.secret) {
    throw failure("private-key", "exists, and a key never replaces a file; choose another name", { file });
  }
  if (old?.isDirectory()) throw failure("file-unwritable", "this is a folder; name a file", { file });
  if (old && !old.isFile()) return { file, bytes, destination: file };
  const content = old && old.size <= largestKeyFile ? fs.readFileSync(diskPath(file)) : undefined;
  // Only its owner may set a file's time.
  if (content?.equals(bytes) && old?.uid === process.geteuid?.() && !options.durable) {
    return { file, bytes, destination: file, unchanged: true };
  }
  if (content && holdsPrivateKey(content)) {
    throw failure("private-key", "holds a private key, which is never overwritten; choose another name", {
      file,
    });
  }
  if (!old) refuseMangledName(destination, file);
  const temporary = sibling(destination, temporaryName(index));
  return { file, bytes, destination, temporary, mode: old && old.mode & 0o777 };
}

/**
 * A wrapper such as npx may have replaced the bytes of a name that is not UTF-8 by U+FFFD. The output would then go to
 * a new file or folder that only looks like the intended one.
 */
function refuseMangledName(path: string, file: string): void {
  if (!path.includes("\ufffd")) return;
  const folder = dirname(path);
  if (!exists(folder)) refuseMangledName(folder, file);
  else if (fs.readdirSync(diskPath(folder)).includes(basename(path)) && !exists(path)) {
    const message =
      "a name in this path is not UTF-8, and its bytes were lost on the way to corimkit; rename it, or run corimkit inside that folder";
    throw failure("file-name", message, { file });
  }
}

function stage({ temporary, bytes, mode }: Staged, options: WriteOptions, newFolders: string[]): void {
  if (!temporary) return;
  signals.defer();
  const create = (): number => fs.openSync(diskPath(temporary), "wx", options.secret ? 0o600 : 0o666);
  let descriptor: number;
  try {
    descriptor = create();
  } catch (error) {
    if (systemCode(error) !== "ENOENT") throw error;
    makeFolder(dirname(temporary), newFolders);
    descriptor = create();
  }
  try {
    if (mode !== undefined) fs.fchmodSync(descriptor, mode);
    fs.writeFileSync(descriptor, bytes);
    if (options.durable) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function makeFolder(name: string, made: string[]): void {
  if (exists(name)) return;
  const folder = destinationOf(name).path;
  if (dirname(folder) !== folder) makeFolder(dirname(folder), made);
  try {
    fs.mkdirSync(diskPath(folder));
    made.push(folder);
  } catch (error) {
    // It is no error that another process was quicker.
    if (!isFolder(folder)) throw error;
  }
}

function writeDevice({ temporary, unchanged, destination, descriptor, bytes }: Staged): void {
  if (temporary || unchanged) return;
  if (typeof descriptor === "number") writeWhole(descriptor, bytes);
  else fs.writeFileSync(diskPath(destination), bytes, { flag: descriptor === "foreign" ? "a" : "w" });
}

export function writeWhole(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += whenReady(() => fs.writeSync(descriptor, bytes, done));
}

function publish({ temporary, unchanged, destination }: Staged, options: WriteOptions): void {
  if (unchanged) fs.utimesSync(diskPath(destination), new Date(), new Date());
  if (!temporary) return;
  if (options.secret) renameToNew(diskPath(temporary), diskPath(destination));
  else fs.renameSync(diskPath(temporary), diskPath(destination));
  if (options.durable) flushFolder(dirname(destination));
}

/** Makes a rename in this folder survive a crash. Windows cannot open a folder to do so. */
export function flushFolder(folder: string): void {
  if (process.platform === "win32") return;
  const descriptor = fs.openSync(diskPath(folder), "r");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Fails if another process made a key there meanwhile, which a rename would replace. */
function renameToNew(temporary: fs.PathLike, destination: fs.PathLike): void {
  try {
    fs.linkSync(temporary, destination);
  } catch {
    // FAT has no links. There the name is claimed first, and a kill can leave it empty.
    fs.closeSync(fs.openSync(destination, "wx", 0o600));
    fs.renameSync(temporary, destination);
    return;
  }
  fs.unlinkSync(temporary);
}
