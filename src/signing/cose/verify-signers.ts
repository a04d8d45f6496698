import { toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import { Report } from "../../core/report.js";
import { type CoseMessage, type CoseSigner, signersOf } from "../../formats/corim/cose-message.js";
import type { Algorithm } from "../keys/algorithms.js";
import type { CarriedToken } from "../timestamp/stamp.js";
import type { SignedTags } from "../trust/store-scope.js";
import type { Grounds, Trust } from "../trust/trust.js";
import { keyIdOf } from "./header.js";
import { SignatureCheck } from "./signature-check.js";

/** What became of one signature. */
export interface SignerVerdict {
  readonly signer: CoseSigner;
  /** In hex. */
  readonly keyId?: string;
  readonly trusted?: Grounds & { readonly algorithm: Algorithm };
  readonly reason?: string;
}

export interface SignedMessage {
  readonly file: string;
  readonly message: CoseMessage;
  /** The payload as it was signed: the manifest itself, or its digest in a hash envelope. */
  readonly payload: Uint8Array;
  readonly tokens: readonly CarriedToken[];
  readonly subject: () => SignedTags;
}

/**
 * Judges each signature on its own. Anyone can add a signer to COSE_Sign, so a failing signature is only a warning if
 * another one is trusted. If none is trusted, the report has an error.
 */
export async function verifySigners(
  signed: SignedMessage,
  trust: Trust,
  stated: Algorithm | undefined,
  report: Report,
): Promise<SignerVerdict[]> {
  const { file, message, payload, subject } = signed;
  const signers = signersOf(message);
  if (signers.length > limits.signers) {
    throw failure(
      "limit-chain",
      `there are ${signers.length} signers, over the limit of ${limits.signers}; sign it with fewer`,
      { file },
    );
  }
  const trustSigner = await trust.underStamps(signed.tokens, report);
  const verdicts: (SignerVerdict & { own: Report })[] = [];
  for (const signer of signers) {
    const own = new Report();
    const trusted = await own.attempt(async () => {
      const check = new SignatureCheck(message, signer, payload, file, own, stated);
      return { ...(await trustSigner(check, subject)), algorithm: check.algorithm };
    });
    const id = keyIdOf(signer);
    const reason = own.findings.find(({ severity }) => severity === "error")?.message;
    verdicts.push({
      signer,
      keyId: id?.length ? toHex(id) : undefined,
      trusted: own.errors === 0 ? trusted : undefined,
      reason,
      own,
    });
  }
  const anyHolds = verdicts.some(({ trusted }) => trusted);
  for (const [index, { own }] of verdicts.entries()) {
    for (const finding of own.findings) {
      report.add({
        ...finding,
        severity: anyHolds && finding.severity === "error" ? "warning" : finding.severity,
        message: message.signers
          ? `signer ${index + 1} of ${signers.length}: ${finding.message}`
          : finding.message,
      });
    }
  }
  if (!anyHolds && report.errors === 0) report.error("signature-invalid", "no signature holds", { file });
  return verdicts;
}
