import { toHex } from "../../core/bytes.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { describeSignatures } from "../../signing/xmldsig/describe.js";
import type { InspectedSignature } from "./inspection.js";
import { subjectOf } from "./signatures.js";

/** What each XML signature says of itself. None of it is checked. */
export function xmlSignaturesOf(xml: SwidFile): InspectedSignature[] {
  return describeSignatures(xml).map(({ algorithm, keyName, certificates }) => ({
    algorithm: algorithm || undefined,
    keyId: keyName && toHex(Buffer.from(keyName)),
    certificates: certificates.length > 0 ? certificates.map(subjectOf) : undefined,
  }));
}
