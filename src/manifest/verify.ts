import { type Input, readInput } from "../core/input.js";
import { type Report, reporting, type WithFindings } from "../core/report.js";
import type { CoseMessage } from "../formats/corim/cose-message.js";
import type { ReadCorim } from "../formats/corim/read.js";
import { manifestOfCorim } from "./reading.js";
import type { SignedEnvelope, SignedKind } from "./signed-content.js";
import type { VerifiedSignature, VerifyOptions } from "./verification.js";
import { type JudgedEnvelope, openSigned, requireOnlyCbor, verifyEnvelope } from "./verify-cose.js";

export type { VerifiedSignature, VerifiedSigner, VerifyOptions } from "./verification.js";

export interface Verified extends VerifiedSignature {
  corimId: string;
  profile?: string;
}

export interface VerifiedCoswid extends VerifiedSignature {
  tagId?: string;
}

/** Returns only for a CoRIM that is verified; throws for any other. */
export function verifyCorim(input: Input, options: VerifyOptions): Promise<WithFindings<Verified>> {
  return reporting(options, async (report) => {
    const { verified, manifest } = await verifyFile("corim", input, options, report);
    return { corimId: manifest.id ?? "", profile: manifest.profiles[0] || undefined, ...verified };
  });
}

/** Returns only for a CoSWID that is verified; throws for any other. */
export function verifyCoswid(input: Input, options: VerifyOptions): Promise<WithFindings<VerifiedCoswid>> {
  return reporting(options, async (report) => {
    const { verified, manifest } = await verifyFile("coswid", input, options, report);
    return { tagId: manifest.id, ...verified };
  });
}

/**
 * Verifies a signed CoRIM that has passed validation. Its content is not read again, since validation is the stricter
 * check.
 */
export function verifyValidatedCorim(
  corim: ReadCorim,
  options: Omit<VerifyOptions, "payload">,
): Promise<WithFindings<VerifiedSignature>> {
  const { file, document } = corim;
  const envelope = { kind: "corim", file, document, message: corim.message as CoseMessage } as const;
  const validated = manifestOfCorim(file, corim);
  return reporting(
    options,
    async (report) => (await verifyEnvelope(() => envelope, options, report, { validated })).verified,
  );
}

/** Only the verdict is wanted, so the items of long lists are checked and not kept. */
function verifyFile(
  kind: SignedKind,
  input: Input,
  options: VerifyOptions,
  report: Report,
): Promise<JudgedEnvelope> {
  const open = async (): Promise<SignedEnvelope> => {
    const content = readInput(input, report);
    const envelope = openSigned(content, kind, report);
    await requireOnlyCbor(content);
    return envelope;
  };
  return verifyEnvelope(open, options, report, { onlyTo: "check" });
}
