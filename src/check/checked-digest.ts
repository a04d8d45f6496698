import type { MeasuringChoices } from "../core/measuring-choices.js";

/** A digest in a CoMID, and what gives it. */
export interface CheckedDigest {
  /** `not-checked` is for what no single file gives, such as a launch value or a register. */
  status: "ok" | "not-found" | "not-checked";
  tagId?: string;
  /** In one line. */
  environment: string;
  /** The measurement's key, and its name or label. */
  key?: string;
  name?: string;
  /** The id of an integrity register. */
  register?: string;
  algorithm: string;
  /** In hex. */
  digest: string;
  /** The first file that gives it, from the root. */
  path?: string;
  /** How that file is measured. */
  choices?: MeasuringChoices;
  /** Why it is not checked. */
  reason?: string;
}
