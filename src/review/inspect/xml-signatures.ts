import { toHex, utf8Bytes } from "../../core/bytes.js";
import type { Content } from "../../core/input.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { signersBeside, signersInside } from "../../manifest/swid-signers.js";
import type { InspectedSignature } from "./inspection.js";
import { subjectOf } from "./signatures.js";

/** What each signature says of itself: those of the CMS around the XML, then those in it. None of it is checked. */
export async function signaturesOfXml(
  xml: SwidFile,
  cms: Content | undefined,
): Promise<InspectedSignature[]> {
  const signers = [...(cms ? await signersBeside(cms, xml) : []), ...signersInside(xml, [])];
  return signers.map(({ algorithm, keyId, certificates }) => ({
    algorithm,
    keyId: keyId && toHex(utf8Bytes(keyId)),
    certificates: certificates.length > 0 ? certificates.map(subjectOf) : undefined,
  }));
}
