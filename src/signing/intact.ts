import { asSign1, type CoseMessage } from "../formats/corim/cose-message.js";
import { checkHeaders, readX5chain } from "./header.js";
import { checkSignature, keyOf } from "./verify.js";

/** Holds a signature to the certificate that it carries, if any. That shows the bytes intact, not who signed. */
export async function checkIntact(message: CoseMessage, file: string): Promise<void> {
  const sign1 = asSign1(message, file);
  const algorithm = checkHeaders(sign1, file);
  const [signer] = readX5chain(sign1, file) ?? [];
  if (signer) await checkSignature(sign1, algorithm, keyOf(signer), file);
}
