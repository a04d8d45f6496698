// What `sign` and `timestamp` must know of the signatures that a file has already.
import type { PublicKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { Report } from "../../core/report.js";
import { type CoseMessage, signersOf } from "../../formats/corim/cose-message.js";
import { readX5chain } from "../../signing/cose/header.js";
import { SignatureCheck } from "../../signing/cose/signature-check.js";
import type { Certificate } from "../../signing/x509/certificate.js";

/** A signature whose headers corimkit can judge. */
export interface EarlierSignature {
  readonly check: SignatureCheck;
  readonly certificate?: Certificate;
}

/**
 * An item for each signer, which is undefined if its headers cannot be judged. `payload` is the bytes that were
 * signed.
 */
export function earlierSignatures(
  message: CoseMessage,
  payload: Uint8Array,
  file: string,
): Promise<(EarlierSignature | undefined)[]> {
  const unheard = new Report();
  return Promise.all(
    signersOf(message).map((signer) =>
      unheard.attempt(() => ({
        check: new SignatureCheck(message, signer, payload, file, unheard),
        certificate: readX5chain(signer, file)[0],
      })),
    ),
  );
}

/**
 * Checks each signature with its own certificate, so that a changed payload is not signed again. Trust is not
 * checked.
 */
export async function requireIntact(
  signatures: readonly (EarlierSignature | undefined)[],
  file: string,
  report: Report,
): Promise<void> {
  const verdicts = await Promise.all(
    signatures.map((one) => one?.certificate && one.check.matches(one.certificate)),
  );
  const broken = verdicts.indexOf(false);
  if (broken < 0) return;
  const message = `signature ${broken + 1} does not match its own certificate, so the file may have been changed after signing; get it again`;
  if (!verdicts.includes(true)) throw failure("signature-invalid", message, { file });
  report.warning("signature-invalid", message, { file });
}

export async function refuseSecondUse(
  signatures: readonly (EarlierSignature | undefined)[],
  publicKey: PublicKey,
  file: string,
): Promise<void> {
  const index = (await Promise.all(signatures.map((one) => one?.check.matches({ publicKey })))).indexOf(true);
  if (index < 0) return;
  const message = `this key made signature ${index + 1} already, and a key counts only once; use another key, or start again with --replace --add-signer`;
  throw failure("key-mismatch", message, { file });
}
