import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Report } from "../core/report.js";

/** What each kind of launch measurement gives. */
export interface Computed {
  readonly algorithm: MeasuringAlgorithm;
  /** One, unless a range of vCPUs was asked for. */
  readonly values: readonly { readonly digest: Uint8Array; readonly vcpus?: number }[];
}

/** Results that the measurements of one operation share, so that a file is hashed once. */
export type Memo = Map<string, unknown>;

export interface LaunchRun {
  readonly report: Report;
  readonly memo: Memo;
  /** Whether a path may be standard input, a pipe or a device. In a template it may not. */
  readonly streams: boolean;
}

/** Calls `compute` once for each key, and remembers the result. An exception is not remembered. */
export function once<T>({ memo }: LaunchRun, key: readonly unknown[], compute: () => T): T {
  // Bytes cannot be part of a key, so their results are not remembered.
  if (key.some((part) => typeof part === "object")) return compute();
  const name = JSON.stringify(key);
  if (!memo.has(name)) memo.set(name, compute());
  return memo.get(name) as T;
}
