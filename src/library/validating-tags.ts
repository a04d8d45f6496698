import type { WithFindings } from "../core/report.js";
import type { ValidateOptions } from "../review/validate/options.js";
import type { ValidatedTag } from "../review/validate/validate-swid.js";
import * as swid from "../review/validate/validate-swid.js";
import type { ValidateComidOptions } from "../review/validate/validate-tag.js";
import * as tags from "../review/validate/validate-tag.js";
import { call } from "./arguments/call.js";
import { file } from "./arguments/inputs.js";
import { common, target, validateOptions } from "./arguments/shared-options.js";
import { neverNull, oneOrListOf, optionsOf, text } from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const comidOptions = optionsOf<ValidateComidOptions>({ ...common, target, profile: neverNull(text) });

/**
 * Validates a CoMID. The promise rejects if it is invalid; otherwise the result holds any warnings.
 *
 * @example
 * ```ts
 * import { formatFinding, validateComid } from "corimkit";
 *
 * const { findings } = await validateComid("comid.cbor");
 * console.log(findings.map((finding) => formatFinding(finding)));
 * ```
 */
export function validateComid(
  input: FileInput,
  options?: Accepted<ValidateComidOptions>,
): Promise<WithFindings<object>> {
  return call(tags.validateComid, { input, options }, [file, comidOptions]);
}

/**
 * Validates a CoSWID. The promise rejects if it is invalid; otherwise the result holds any warnings. To validate
 * several tags and the links between them, use `validateSwid`.
 *
 * @example
 * ```ts
 * import { formatFinding, validateCoswid } from "corimkit";
 *
 * const { findings } = await validateCoswid("coswid.cbor");
 * console.log(findings.map((finding) => formatFinding(finding)));
 * ```
 */
export function validateCoswid(
  input: FileInput,
  options?: Accepted<ValidateOptions>,
): Promise<WithFindings<object>> {
  return call(tags.validateCoswid, { input, options }, [file, validateOptions]);
}

/**
 * Validates a CoTL. The promise rejects if it is invalid; otherwise the result holds any warnings.
 *
 * @example
 * ```ts
 * import { formatFinding, validateCotl } from "corimkit";
 *
 * const { findings } = await validateCotl("cotl.cbor");
 * console.log(findings.map((finding) => formatFinding(finding)));
 * ```
 */
export function validateCotl(
  input: FileInput,
  options?: Accepted<ValidateOptions>,
): Promise<WithFindings<object>> {
  return call(tags.validateCotl, { input, options }, [file, validateOptions]);
}

/**
 * Checks SWID tags in XML, CoSWIDs and uSWID containers, and the links between all their tags. It rejects
 * unless all are valid.
 *
 * @example
 * ```ts
 * import { validateSwid } from "corimkit";
 *
 * const { tags } = await validateSwid(["tag.swidtag"]);
 * console.log(tags.map(({ name, type }) => [name, type]));
 * ```
 */
export function validateSwid(
  inputs: FileInput | readonly FileInput[],
  options?: Accepted<ValidateOptions>,
): Promise<WithFindings<{ tags: ValidatedTag[] }>> {
  return call(swid.validateSwid, { inputs, options }, [oneOrListOf(file), validateOptions]);
}
