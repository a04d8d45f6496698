import type { WithFindings } from "../core/report.js";
import type { Verified, VerifiedCoswid, VerifyOptions } from "../manifest/verify.js";
import * as cose from "../manifest/verify.js";
import type { VerifiedSwid, VerifySwidOptions } from "../manifest/verify-swid.js";
import * as swid from "../manifest/verify-swid.js";
import { call } from "./arguments/call.js";
import { file } from "./arguments/inputs.js";
import { common, trust, verification } from "./arguments/shared-options.js";
import { date, neverNull, optionsOf } from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const coseOptions = optionsOf<VerifyOptions>(verification);
const swidOptions = optionsOf<VerifySwidOptions>({
  ...common,
  ...trust,
  at: date,
  signature: neverNull(file),
});

/**
 * Verifies a signed CoRIM with `key` or `trustAnchors`. The promise rejects unless the CoRIM is verified.
 *
 * @example
 * ```ts
 * import { CorimkitError, verifyCorim } from "corimkit";
 *
 * try {
 *   const { corimId, signedBy } = await verifyCorim("signed.cbor", { key: "public.pem" });
 *   console.log(corimId, signedBy);
 * } catch (error) {
 *   if (error instanceof CorimkitError) console.error(error.code, error.findings);
 *   throw error;
 * }
 * ```
 */
export function verifyCorim(
  input: FileInput,
  options: Accepted<VerifyOptions>,
): Promise<WithFindings<Verified>> {
  return call(cose.verifyCorim, { input, options }, [file, coseOptions]);
}

/**
 * Verifies a signed CoSWID with `key` or `trustAnchors`. The promise rejects unless the CoSWID is verified.
 *
 * @example
 * ```ts
 * import { verifyCoswid } from "corimkit";
 *
 * const { tagId, payload } = await verifyCoswid("signed-coswid.cbor", { key: "public.pem" });
 * console.log(tagId, payload.length);
 * ```
 */
export function verifyCoswid(
  input: FileInput,
  options: Accepted<VerifyOptions>,
): Promise<WithFindings<VerifiedCoswid>> {
  return call(cose.verifyCoswid, { input, options }, [file, coseOptions]);
}

/**
 * Verifies the SWID tags in an XML file. The promise rejects unless every tag is wholly covered by a valid and trusted
 * signature. If the signatures could be checked but fell short, the error is a `SwidNotVerified`.
 *
 * @example
 * ```ts
 * import { verifySwid } from "corimkit";
 *
 * const { tags, algorithm } = await verifySwid("signed.swidtag", { key: "public.pem" });
 * console.log(tags[0]?.name, algorithm);
 * ```
 */
export function verifySwid(
  input: FileInput,
  options: Accepted<VerifySwidOptions>,
): Promise<WithFindings<VerifiedSwid>> {
  return call(swid.verifySwid, { input, options }, [file, swidOptions]);
}
