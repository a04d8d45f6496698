import { type CorimkitError, failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import type { TagKind } from "../../formats/corim/embedded-tag.js";
import type { CreateOptions } from "../job.js";
import type { ConvertFormat } from "./output-formats.js";

export type { ConvertFormat };

/** Without `target` or `profile`, a file stays in its own generation. */
export interface ConvertOptions extends CreateOptions {
  to: ConvertFormat;
  /** The profile to move a CoRIM or a CoMID to. */
  profile?: string;
  /** The id of the one software tag to take, from a file that has several. */
  tag?: string;
  /** The creation time to write into an SPDX document. */
  created?: Date;
  /** With `to: "efi"`: the EFI program that gets the tags as its `.sbom` section. The result is a changed copy. */
  into?: Input;
}

export interface Converted {
  bytes: Uint8Array;
  kind: "corim" | TagKind;
}

export const NEEDED = "a CoRIM, a tag or a template of one";

export function takesNoProfile(file: string): CorimkitError {
  return failure("wrong-kind", "only a CoRIM or a CoMID can move to a profile; leave --profile out", {
    file,
  });
}
