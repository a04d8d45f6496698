export interface FileState {
  /** In bytes; a `bigint` above 2^53. */
  size?: number | bigint;
  algorithm?: string;
  /** In hex. */
  digest?: string;
}

export interface CheckedFile {
  /**
   * The path relative to the root, with `/` between the names. In a path that is not UTF-8, each byte above 127 is
   * written as `\xNN`.
   */
  path: string;
  /**
   * Only `ok` means that a digest matched. `refused` means that the path leads outside the root, so the file was not
   * read.
   */
  status: "ok" | "changed" | "missing" | "unlisted" | "unchecked" | "refused" | "unreadable";
  /** Set if the file has changed and its tag marks it as mutable. Such a change is only a warning. */
  mutable?: true;
  /** The tag that lists it. */
  tagId?: string;
  expected?: FileState;
  actual?: FileState;
  /** The reason for the status, if `expected` and `actual` do not show it. */
  reason?: string;
}
