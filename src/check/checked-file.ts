export interface FileState {
  /** In bytes; a `bigint` above 2^53. */
  size?: number | bigint;
  algorithm?: string;
  /** In hex. */
  digest?: string;
}

export interface CheckedFile {
  /** From the root, with `/` between the names. In a path that is not UTF-8, each byte above 127 is `\xNN`. */
  path: string;
  /** Only `ok` says that a digest matched. `refused` is a path that leads outside the root. */
  status: "ok" | "changed" | "missing" | "unlisted" | "unchecked" | "refused" | "unreadable";
  /** Only on a changed file that its tag marks as mutable. Such a change is a warning. */
  mutable?: true;
  /** The tag that lists it. */
  tagId?: string;
  expected?: FileState;
  actual?: FileState;
  /** In words, where sizes and digests do not tell. */
  reason?: string;
}
