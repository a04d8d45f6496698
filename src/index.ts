export { type DisplayedCorim, displayCorim, type ExtractedTag, extractTags } from "./audit/read-corim.js";
export {
  displayComid,
  displayCoswid,
  type ValidateOptions,
  validateComid,
  validateCoswid,
} from "./audit/read-tag.js";
export type { FindingCode } from "./core/codes.js";
export type { MeasuringAlgorithm } from "./core/digests.js";
export { CorimkitError, type Finding, formatFinding, type Severity } from "./core/findings.js";
export type { Input } from "./core/input.js";
export type { CommonOptions, WithFindings } from "./core/report.js";
export { type Fingerprint, type FingerprintOptions, fingerprint } from "./fingerprint/fingerprint.js";
export type { Target } from "./formats/generations/targets.js";
export type { Authentication } from "./provisioning/authentication.js";
export { type Sandbox, type SandboxOptions, startSandbox } from "./provisioning/sandbox.js";
export { type SubmitOptions, type Submitted, submitCorim } from "./provisioning/submit.js";
export { type BuildOptions, type Built, buildRelease } from "./release/build.js";
export { type CreateCorimOptions, createCorim } from "./release/create-corim.js";
export { type CreateOptions, createComid, createCoswid } from "./release/create-tag.js";
export type { Json } from "./schema/schema.js";
export type { SignatureAlgorithm } from "./signing/algorithms.js";
export { generateKey, type KeyFormat, publicKey } from "./signing/key-files.js";
export { type SignOptions, signCorim } from "./signing/sign.js";
export { type Verified, type VerifyOptions, verifyCorim } from "./signing/verify.js";
