import { useHost } from "./core/host.js";
import { nodeHost } from "./node/host.js";

useHost(nodeHost);

export type { Appraisal } from "./appraise/appraisal.js";
export { type AppraiseOptions, appraiseEvidence } from "./appraise/appraise.js";
export type { ServerVerdict } from "./appraise/server/verdict.js";
export type { AppraisalManifest } from "./appraise/sources.js";
export { type Checked, type CheckOptions, checkFiles } from "./check/check.js";
export type { CheckedFile } from "./check/checked-file.js";
export type { FindingCode } from "./core/codes.js";
export type { MeasuringAlgorithm } from "./core/digests.js";
export { CorimkitError, type Finding, formatFinding, type Severity } from "./core/findings.js";
export type { FingerprintType, FingerprintVersion } from "./core/fingerprint-choices.js";
export type { Input } from "./core/input.js";
export type { CommonOptions, WithFindings } from "./core/report.js";
export { type Fingerprint, type FingerprintOptions, fingerprint } from "./fingerprint/fingerprint.js";
export type { Target } from "./formats/generations/targets.js";
export { type ProfileDefinition, type ProfileReporter, registerProfile } from "./formats/profiles/custom.js";
export { type EventsOptions, type InventoryEvents, inventoryEvents } from "./inventory/events.js";
export type { InventoryEvent, InventoryRecord } from "./inventory/listing.js";
export { type Inventory, type ScanOptions, scanInventory } from "./inventory/scan.js";
export {
  type Verified,
  type VerifiedCoswid,
  type VerifyOptions,
  verifyCorim,
  verifyCoswid,
} from "./manifest/verify.js";
export {
  SwidNotVerified,
  type SwidSignatureVerdict,
  type VerifiedSwid,
  type VerifySwidOptions,
  verifySwid,
} from "./manifest/verify-swid.js";
export type { Authentication } from "./provisioning/authentication.js";
export { type PlannedRequest, previewSubmission, type SubmissionPreview } from "./provisioning/preview.js";
export type { ProxyOptions } from "./provisioning/proxy.js";
export { type Sandbox, type SandboxOptions, startSandbox } from "./provisioning/sandbox.js";
export { type SubmitOptions, type Submitted, submitCorim } from "./provisioning/submit.js";
export { type BuildOptions, type Built, buildRelease } from "./release/build.js";
export { convert } from "./release/convert/convert.js";
export { type ExtractedRelease, extractRelease } from "./release/convert/extract-release.js";
export type { Converted, ConvertFormat, ConvertOptions } from "./release/convert/notations.js";
export { type CreateCorimOptions, createCorim } from "./release/create-corim.js";
export { type CreateCotsOptions, createCots } from "./release/create-cots.js";
export { createComid, createCoswid, createCotl } from "./release/create-tag.js";
export type { CreateOptions } from "./release/job.js";
export { generateKey, type KeyFormat, publicKey } from "./release/sign/key-files.js";
export {
  type SignCoswidOptions,
  type Signed,
  type SignOptions,
  signCorim,
  signCoswid,
} from "./release/sign/sign.js";
export { type SignedSwid, type SignSwidOptions, signSwid } from "./release/sign/sign-swid.js";
export type { SignFunction } from "./release/sign/signing-key.js";
export type { Alert, AlertCode, Change, FieldChange } from "./review/diff/changes.js";
export { type Diff, diff } from "./review/diff/diff.js";
export {
  type DisplayedCorim,
  displayCorim,
  type ExtractedTag,
  extractTags,
} from "./review/display/read-corim.js";
export {
  displayComid,
  displayCoswid,
  displayCotl,
  displayCots,
  type ValidateOptions,
  validateComid,
  validateCoswid,
  validateCotl,
} from "./review/display/read-tag.js";
export {
  type Exported,
  type ExportFormat,
  type ExportOptions,
  exportReferenceValues,
} from "./review/export/export.js";
export type { ExportedValue } from "./review/export/table.js";
export { type InspectOptions, inspect } from "./review/inspect/inspect.js";
export type { Inspection } from "./review/inspect/inspection.js";
export { type ManifestReport, type ReportOptions, reportManifest } from "./review/report/report.js";
export { type ValidatedCorim, validateCorim } from "./review/validate/validate-corim.js";
export { type ValidatedTag, validateSwid } from "./review/validate/validate-swid.js";
export type { Json } from "./schema/schema.js";
export type { SignatureAlgorithm } from "./signing/keys/algorithms.js";
export type { Passphrase } from "./signing/keys/passphrase.js";
export type { SwidAlgorithm } from "./signing/swid/algorithms.js";
export type { SwidSignatureFormat } from "./signing/swid/signature.js";
