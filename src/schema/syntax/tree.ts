import type { Position } from "../../core/findings.js";
import type { Step } from "../schema.js";

export interface Tree {
  readonly root: unknown;
  /** Where a value is written, or else the nearest value around it. */
  readonly locate: (path: readonly Step[]) => Position;
}
