import { Report } from "../../core/report.js";
import { attachedPayload, type CoseMessage, signersOf } from "../../formats/corim/cose-message.js";
import { keyOf } from "../trust/judged-signature.js";
import { readX5chain } from "./carried-certificates.js";
import { SignatureCheck } from "./signature-check.js";

/**
 * Checks each signature with the certificate that it carries, if any. That shows that the bytes are unchanged, but not
 * who signed them.
 */
export async function checkIntact(message: CoseMessage, file: string): Promise<void> {
  const { source } = attachedPayload(message, file);
  for (const signer of signersOf(message)) {
    const check = new SignatureCheck(message, signer, source, file, new Report());
    const [certificate] = readX5chain(signer, file);
    if (certificate) await check.require(keyOf(certificate));
  }
}
