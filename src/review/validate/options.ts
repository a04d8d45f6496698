import type { CommonOptions } from "../../core/report.js";
import type { Target } from "../../formats/generations/targets.js";

export interface ValidateOptions extends CommonOptions {
  /**
   * Also warns about anything that this target's readers do not know, or that its server would refuse. Files of every
   * generation are read without this option.
   */
  target?: Target;
}
