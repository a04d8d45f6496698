/**
 * A path with one character for each byte, as Latin-1 decodes it. A file's name need not be UTF-8, and such strings
 * sort by bytes and are joined much faster than buffers.
 */
export type BytePath = string;

const beyondAscii = /[^\0-\x7f]/;

export function bytePath(text: string): BytePath {
  return beyondAscii.test(text) ? Buffer.from(text).toString("latin1") : text;
}

/** In the form that the file system's functions take. */
export function systemPath(path: BytePath): string | Buffer {
  return beyondAscii.test(path) ? Buffer.from(path, "latin1") : path;
}

/** For people and for JSON. A byte that is not UTF-8 becomes U+FFFD. */
export function pathText(path: BytePath): string {
  return systemPath(path).toString();
}
