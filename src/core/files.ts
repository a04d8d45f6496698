import { failure } from "./findings.js";

/** How a host turns the paths that a caller gives into bytes. Only `input.ts` and `Report` use it. */
export interface Files {
  /** Refuses a file over `maxSize` before it is read whole. */
  read(path: string, maxSize: number): { file: string; bytes: Uint8Array };
  /** The files directly in a folder whose names match, by name. Nothing, where the path is no folder. */
  list(path: string, names: RegExp): string[] | undefined;
  /** What the name of a key stands for: a path, or the key's bytes. */
  resolveKey(name: string): string | { file: string; bytes: Uint8Array };
  /** Whether reading it uses it up. */
  isPipe(path: string): boolean;
  /** One name for a file, through whichever links it is reached. */
  canonicalPath(path: string): string;
  /** The same for an output, if it exists. */
  outputPath(path: string): string | undefined;
}

/** For a host without a file system. */
export const noFiles: Files = {
  read() {
    // The text is not shown, since it may be a key.
    throw failure("usage", "a string names a file, and there is no file system here; give the bytes");
  },
  list: () => undefined,
  resolveKey: (name) => name,
  isPipe: () => false,
  canonicalPath: (path) => path,
  outputPath: () => undefined,
};
