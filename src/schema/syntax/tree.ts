import type { Position } from "../../core/findings.js";
import type { Step } from "../schema.js";

/** The values of a parsed text, and a way to find each in that text. */
export interface Tree {
  readonly root: unknown;
  /** Where a value is written, or else the nearest value around it. */
  readonly locate: (path: readonly Step[]) => Position;
}

/** Follows a path as far as it exists, and gives the last entry on it. */
export function nearestEntry<T>(
  root: T,
  path: readonly Step[],
  inside: (entry: T, step: Step) => T | undefined,
): T {
  let entry = root;
  for (const step of path) {
    const inner = inside(entry, step);
    if (inner !== undefined) entry = inner;
    // A list of one item may be written as that item alone, so the rest of the path may still exist.
    else if (step !== 0) break;
  }
  return entry;
}
