import type { Appraisal } from "../appraise/appraisal.js";
import type { AppraiseOptions } from "../appraise/appraise.js";
import * as appraising from "../appraise/appraise.js";
import type { AttesterOptions } from "../appraise/authenticity.js";
import type { WithFindings } from "../core/report.js";
import { type ArgumentKind, call, isRecord } from "./arguments/call.js";
import { bytes, file, key } from "./arguments/inputs.js";
import { manifestTrust, target } from "./arguments/shared-options.js";
import { templateText } from "./arguments/template-text.js";
import {
  date,
  flag,
  listOf,
  neverNull,
  type OptionRows,
  objectOf,
  optionsOf,
  required,
  text,
  textOr,
} from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const authority = listOf((value, site) => JSON.parse(templateText(value, site)));
const withAuthority = objectOf({ manifest: required(file), authority });
const manifest: ArgumentKind = (value, site) =>
  (isRecord(value) && "manifest" in value ? withAuthority : file)(value, site);

export const attester: OptionRows<AttesterOptions> = {
  log: neverNull(file),
  attesterAnchors: neverNull(listOf(key)),
  attesterCerts: listOf(file),
  attesterKey: neverNull(key),
  at: date,
  nonce: neverNull(textOr(bytes)),
  unverifiedEvidence: flag,
  evidenceKind: neverNull(text),
};

const appraiseOptions = optionsOf<AppraiseOptions>({
  ...manifestTrust,
  ...attester,
  baseRules: flag,
  corims: listOf(manifest),
  authority,
  acs: flag,
  complete: flag,
  target,
});

/**
 * Compares evidence with the reference values in manifests, as a verifier would. If the evidence does not match, the
 * result's `ok` is false. The promise rejects only if the evidence or a manifest cannot be used.
 *
 * @example
 * ```ts
 * import { appraiseEvidence } from "corimkit";
 *
 * const { ok, environments } = await appraiseEvidence("evidence.cbor", { corims: ["comid.cbor"] });
 * console.log(ok, environments.map(({ environment, status }) => [environment, status]));
 * ```
 */
export function appraiseEvidence(
  evidence: FileInput,
  options: Accepted<AppraiseOptions>,
): Promise<WithFindings<Appraisal>> {
  return call(appraising.appraiseEvidence, { evidence, options }, [file, appraiseOptions]);
}
