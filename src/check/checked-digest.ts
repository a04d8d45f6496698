import type { MeasuringChoices } from "../core/measuring-choices.js";

/** A digest in a CoMID, and the file that has this digest, if one was found. */
export interface CheckedDigest {
  /**
   * `not-checked` means that the value is not the digest of one file. Launch measurements and registers are examples.
   */
  status: "ok" | "not-found" | "not-checked";
  tagId?: string;
  /** The environment, as one readable line. */
  environment: string;
  /** The measurement's key, and its name or label. */
  key?: string;
  name?: string;
  /** The id of an integrity register. */
  register?: string;
  algorithm: string;
  /** In hex. */
  digest: string;
  /** The first file that has this digest, relative to the root. */
  path?: string;
  /** How that file is measured. */
  choices?: MeasuringChoices;
  /** Why it is not checked. */
  reason?: string;
}
