import type { WithFindings } from "../core/report.js";
import type { LearnedRelease, LearnOptions } from "../release/learn/learn.js";
import * as learning from "../release/learn/learn.js";
import { attester } from "./appraising.js";
import { call } from "./arguments/call.js";
import { file } from "./arguments/inputs.js";
import { common } from "./arguments/shared-options.js";
import { listOf, neverNull, oneOrListOf, optionsOf } from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const learnOptions = optionsOf<LearnOptions>({ ...common, ...attester, logs: neverNull(listOf(file)) });

/**
 * Turns evidence from a known-good device into a release file and templates, with reference values that this evidence
 * matches. It rejects evidence that cannot be authenticated, unless `unverifiedEvidence` is set. It writes no files.
 *
 * @example
 * ```ts
 * import { learnRelease } from "corimkit";
 *
 * const { files } = await learnRelease(["evidence.cbor"]);
 * console.log(files.map(({ name }) => name));
 * ```
 */
export function learnRelease(
  evidence: FileInput | readonly FileInput[],
  options?: Accepted<LearnOptions>,
): Promise<WithFindings<LearnedRelease>> {
  return call(learning.learnRelease, { evidence, options }, [oneOrListOf(file), learnOptions]);
}
