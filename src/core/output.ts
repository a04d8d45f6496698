import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { failure } from "./findings.js";
import { holdsPrivateKey } from "./private-key.js";
import { cannotWrite, systemCode } from "./system-errors.js";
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

interface Staged extends Output {
  readonly destination: string;
  /** Missing for a device or a pipe, which a rename would destroy, and for a file that is unchanged. */
  readonly temporary?: string;
  /** The file holds these bytes already. It only gets a new time, since replacing it would wait for the disk. */
  readonly unchanged?: boolean;
  readonly mode?: number;
}

const largestKeyFile = 1024 * 1024;

let announceStaging: (() => void) | undefined;

/** Lets the program that owns the process prepare for temporary files, which a library may not do for it. */
export function beforeStaging(listener: () => void): void {
  announceStaging = listener;
}

/** Writes all the files whole, or none: each is finished under another name before any is renamed. */
export function writeFiles(outputs: readonly Output[], options: WriteOptions = {}): void {
  const staged = outputs.map((output) => naming(output, () => plan(output, options)));
  const newFolders: string[] = [];
  try {
    for (const output of staged) naming(output, () => stage(output, options, newFolders));
    // A device can still refuse its bytes, so none may come after a rename.
    for (const output of staged) naming(output, () => writeDevice(output));
    for (const output of staged) naming(output, () => publish(output, options));
  } catch (error) {
    for (const { temporary } of staged) if (temporary) tidy(() => fs.unlinkSync(temporary));
    for (const folder of newFolders.reverse()) tidy(() => fs.rmdirSync(folder));
    throw error;
  }
}

function tidy(remove: () => void): void {
  try {
    remove();
  } catch {
    // It was never made, or is no longer ours alone. The first error is the one to report.
  }
}

function naming<T>(output: Output, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw cannotWrite(error, output.file);
  }
}

function plan({ file, bytes }: Output, options: WriteOptions): Staged {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (old && options.secret) {
    throw failure("private-key", "exists, and a key never replaces a file; choose another name", { file });
  }
  if (old?.isDirectory()) throw failure("file-unwritable", "this is a folder; name a file", { file });
  if (old && !old.isFile()) return { file, bytes, destination: file };
  const content = old && old.size <= largestKeyFile ? fs.readFileSync(file) : undefined;
  // Only its owner may set a file's time.
  if (content?.equals(bytes) && old?.uid === process.geteuid?.() && !options.durable) {
    return { file, bytes, destination: file, unchanged: true };
  }
  if (content && holdsPrivateKey(content)) {
    throw failure("private-key", "holds a private key, which is never overwritten; choose another name", {
      file,
    });
  }
  const destination = old ? fs.realpathSync.native(file) : file;
  const temporary = join(dirname(destination), temporaryName());
  return { file, bytes, destination, temporary, mode: old && old.mode & 0o777 };
}

function stage({ temporary, bytes, mode }: Staged, options: WriteOptions, newFolders: string[]): void {
  if (!temporary) return;
  announceStaging?.();
  const create = (): number => fs.openSync(temporary, "wx", options.secret ? 0o600 : 0o666);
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

function makeFolder(folder: string, made: string[]): void {
  if (fs.existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder), made);
  // With `recursive`, it is no error that another process was quicker.
  if (fs.mkdirSync(folder, { recursive: true })) made.push(folder);
}

function writeDevice({ temporary, unchanged, destination, bytes }: Staged): void {
  if (!temporary && !unchanged) fs.writeFileSync(destination, bytes);
}

function publish({ temporary, unchanged, destination }: Staged, options: WriteOptions): void {
  if (unchanged) fs.utimesSync(destination, new Date(), new Date());
  if (!temporary) return;
  if (options.secret) renameToNew(temporary, destination);
  else fs.renameSync(temporary, destination);
  if (options.durable && process.platform !== "win32") {
    const folder = fs.openSync(dirname(destination), "r");
    fs.fsyncSync(folder);
    fs.closeSync(folder);
  }
}

/** Fails if another process made a key there meanwhile, which a rename would replace. */
function renameToNew(temporary: string, destination: string): void {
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
