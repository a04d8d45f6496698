import type { Input } from "../core/input.js";
import type { CommonOptions, WithFindings } from "../core/report.js";
import type { Diff } from "../review/diff/diff.js";
import * as diffing from "../review/diff/diff.js";
import type { Exported, ExportOptions } from "../review/export/export.js";
import * as exporting from "../review/export/export.js";
import type { InspectOptions } from "../review/inspect/inspect.js";
import * as inspecting from "../review/inspect/inspect.js";
import type { Inspection } from "../review/inspect/inspection.js";
import type { ManifestReport, ReportOptions } from "../review/report/report.js";
import * as reporting from "../review/report/report.js";
import type { ValidateOptions } from "../review/validate/options.js";
import type { ValidatedCorim } from "../review/validate/validate-corim.js";
import * as validating from "../review/validate/validate-corim.js";
import { attester } from "./appraising.js";
import { call } from "./arguments/call.js";
import { file } from "./arguments/inputs.js";
import { common, commonOptions, manifestTrust, validateOptions } from "./arguments/shared-options.js";
import { flag, listOf, neverNull, optionsOf, text } from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const inspectOptions = optionsOf<InspectOptions>({ ...common, diag: flag, log: file });
const exportOptions = optionsOf<ExportOptions>({ ...manifestTrust, format: text, all: flag });
const reportOptions = optionsOf<ReportOptions>({
  ...manifestTrust,
  ...attester,
  against: file,
  evidence: neverNull(file),
  corims: listOf(file),
  complete: flag,
  baseRules: flag,
});

/**
 * Identifies a file and returns its content. Anything that breaks the specification is reported as a warning. No
 * signature is verified.
 *
 * @example
 * ```ts
 * import { inspect } from "corimkit";
 *
 * const { kind, description, tags } = await inspect("signed.cbor");
 * console.log(kind, description, tags?.length);
 * ```
 */
export function inspect(
  input: FileInput,
  options?: Accepted<InspectOptions>,
): Promise<WithFindings<Inspection>> {
  return call(inspecting.inspect, { input, options }, [file, inspectOptions]);
}

/**
 * Checks a CoRIM's envelope, tags, dates and profile, and rejects if any is invalid. With a Veraison `target`, it also
 * warns about anything that this server would refuse or could not store.
 *
 * @example
 * ```ts
 * import { validateCorim } from "corimkit";
 *
 * const { signed, generation, findings } = await validateCorim("corim.cbor");
 * console.log(signed, generation, findings);
 * ```
 */
export function validateCorim(
  input: FileInput,
  options?: Accepted<ValidateOptions>,
): Promise<WithFindings<ValidatedCorim>> {
  return call(validating.validateCorim, { input, options }, [file, validateOptions]);
}

/**
 * Compares the meaning of two manifests, whatever their encoding or generation. If they differ, the result's `same` is
 * false. The promise rejects only if a manifest cannot be read. No signature is verified.
 *
 * @example
 * ```ts
 * import { diff } from "corimkit";
 *
 * const { same, changes, alerts } = await diff("comid.cbor", "corim.cbor");
 * console.log(same, changes.length, alerts);
 * ```
 */
export function diff(
  old: FileInput,
  current: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<WithFindings<Diff>> {
  return call(diffing.diff, { old, current, options }, [file, file, commonOptions]);
}

/**
 * Returns a row for each reference value of a manifest. It rejects if some of the values cannot be read, unless
 * `allowLoss` is set.
 *
 * @example
 * ```ts
 * import { exportReferenceValues } from "corimkit";
 *
 * const { rows, signature } = await exportReferenceValues("signed.cbor", { key: "public.pem" });
 * console.log(signature, rows[0]?.digests);
 * ```
 */
export function exportReferenceValues(
  input: FileInput,
  options?: Accepted<ExportOptions>,
): Promise<WithFindings<Exported>> {
  return call(exporting.exportReferenceValues, { input, options }, [file, exportOptions]);
}

/**
 * Makes an HTML report on a manifest and, with `evidence`, on its appraisal. A failed verification or appraisal still
 * gives a page, which says what failed. The promise rejects only if there is nothing to report on.
 *
 * @example
 * ```ts
 * import { reportManifest } from "corimkit";
 *
 * const { verdict, html } = await reportManifest("signed.cbor", { key: "public.pem" });
 * console.log(verdict, html.length);
 * ```
 */
export function reportManifest(
  input: FileInput,
  options?: Accepted<ReportOptions>,
): Promise<WithFindings<ManifestReport>> {
  const reportOn = (manifest: Input, given?: ReportOptions) => reporting.reportManifest(manifest, given);
  return call(reportOn, { input, options }, [file, reportOptions]);
}
