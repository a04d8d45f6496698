// Resolves the name of an output through its symbolic links, to a file (which need not exist) or to an open file
// descriptor.
import { fstatSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, sep } from "node:path";
import { diskPath, exactPathText } from "./byte-path.js";
import { MOST_LINKS } from "./paths.js";

const STDOUT = 1;
const standardStreams = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const ownDescriptors = /^\/(?:dev|proc\/self)\/fd$/;
const descriptorsOfProcess = /^(\/proc\/\d+)(?:\/task\/\d+)?\/fd$/;

export interface Destination {
  /** The resolved path. It is not a link, unless it is one like /dev/fd/3 that stands for a descriptor. */
  readonly path: string;
  /** Set if the path names a file descriptor: its number, or `foreign` if it belongs to another process. */
  readonly descriptor?: number | "foreign";
  /** True if the name that was given does not exist, not even as a link. */
  readonly isNew?: boolean;
}

export function destinationOf(file: string): Destination {
  let path = file;
  for (let links = 0; links <= MOST_LINKS; links++) {
    const descriptor = descriptorAt(path);
    if (descriptor !== undefined) return { path, descriptor };
    const stats = unlessRefused(() => lstatSync(diskPath(path), { throwIfNoEntry: false }) ?? null);
    if (stats === null) return { path, isNew: links === 0 };
    const target = stats?.isSymbolicLink() ? targetOf(path) : undefined;
    if (target === undefined) return { path };
    path = isAbsolute(target) ? target : sibling(path, target);
  }
  // A loop, which the system reports when the file is opened.
  return { path: file };
}

/** Resolves `name` relative to the folder of `path`. `join` would cancel a `..` against a folder that is a link. */
export function sibling(path: string, name: string): string {
  const folder = dirname(path);
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** Whether it is `-`, /dev/stdout, or another descriptor that leads where standard output does. */
export function isStandardOutput(file: string, destination?: Destination): boolean {
  if (file === "-") return true;
  const { path, descriptor } = destination ?? destinationOf(file);
  if (descriptor === undefined || descriptor === STDOUT) return descriptor === STDOUT;
  return (
    unlessRefused(() => {
      const [named, stdout] = [
        statSync(diskPath(path), { bigint: true }),
        fstatSync(STDOUT, { bigint: true }),
      ];
      return named.dev === stdout.dev && named.ino === stdout.ino;
    }) ?? false
  );
}

/** Whether an output is `-`, a descriptor or a device. No companion file can be written next to such an output. */
export function isStream(file: string): boolean {
  if (file === "-" || destinationOf(file).descriptor !== undefined) return true;
  return unlessRefused(() => statSync(diskPath(file)).isCharacterDevice()) ?? false;
}

/**
 * Whether a descriptor is one that Node opened for itself: an event queue, or a pipe of which it holds both ends. A
 * user can name one by mistake, by leaving out the redirection.
 */
export function belongsToNode(descriptor: number): boolean {
  const linkOf = (number: number | string): string => `/proc/self/fd/${number}`;
  const target = targetOf(linkOf(descriptor)) ?? "";
  if (!target.startsWith("pipe:")) return target.startsWith("anon_inode:");
  const isReadingEnd = (link: string): boolean =>
    targetOf(link) === target && (lstatSync(link).mode & 0o200) === 0;
  return descriptor > 2 && readdirSync("/proc/self/fd").map(linkOf).some(isReadingEnd);
}

function descriptorAt(path: string): Destination["descriptor"] {
  if (standardStreams.includes(path)) return standardStreams.indexOf(path);
  const [folder, name] = [dirname(path), basename(path)];
  if (!/^\d{1,9}$/.test(name)) return undefined;
  const real = unlessRefused(() => realpathSync.native(diskPath(folder))) ?? folder;
  if (ownDescriptors.test(real)) return Number(name);
  const owner = descriptorsOfProcess.exec(real)?.[1];
  if (owner === undefined) return undefined;
  return owner === unlessRefused(() => realpathSync.native("/proc/self")) ? Number(name) : "foreign";
}

function targetOf(path: string): string | undefined {
  return unlessRefused(() =>
    lstatSync(diskPath(path), { throwIfNoEntry: false })?.isSymbolicLink()
      ? exactPathText(readlinkSync(diskPath(path), "latin1"))
      : undefined,
  );
}

/** Opening the file gives the better message. */
function unlessRefused<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
