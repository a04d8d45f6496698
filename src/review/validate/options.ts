import type { CommonOptions } from "../../core/report.js";
import type { Target } from "../../formats/generations/targets.js";

export interface ValidateOptions extends CommonOptions {
  /** Adds a warning for what this target's readers do not know, or its server would refuse. No target is needed for reading. */
  target?: Target;
}
