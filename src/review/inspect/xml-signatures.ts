import { toHex, utf8Bytes } from "../../core/bytes.js";
import type { Content } from "../../core/input.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { signersBeside, signersInside } from "../../manifest/swid-signers.js";
import { tokensInXml } from "../../signing/timestamp/xades.js";
import { signaturesIn } from "../../signing/xmldsig/elements.js";
import type { Inspection } from "./inspection.js";
import { subjectOf } from "./signatures.js";
import { timestampsOf } from "./timestamps.js";

/** Describes each signature without checking it: first those of the CMS around the XML, then those inside the XML. */
export async function signaturesOfXml(
  xml: SwidFile,
  cms: Content | undefined,
): Promise<Pick<Inspection, "signatures" | "timestamps">> {
  const signers = [...(cms ? await signersBeside(cms, xml) : []), ...signersInside(xml, [])];
  const signatures = signers.map(({ algorithm, keyId, certificates }) => ({
    algorithm,
    keyId: keyId && toHex(utf8Bytes(keyId)),
    certificates: certificates.length > 0 ? certificates.map(subjectOf) : undefined,
  }));
  const tokens = xml.documents
    .flatMap(({ root }) => signaturesIn(root))
    .flatMap((signature) => tokensInXml(signature, xml));
  return { signatures, ...(tokens.length > 0 && { timestamps: await timestampsOf(tokens) }) };
}
