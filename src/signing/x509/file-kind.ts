import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { PemBlock } from "../../core/pem.js";
import { wrongKind } from "../../formats/kinds.js";
import { derItems, wrongKindOfFile } from "../keys/der.js";

const labelNames = new Map([
  ["X509 CRL", "a CRL"],
  ["CERTIFICATE REQUEST", "a certificate request"],
  ["PKCS7", "a PKCS #7 bundle, to be unpacked with openssl pkcs7"],
]);

/** Also true of DER, which has no label, and of a block that is cut short within its label. */
export function hasLabel({ label, der }: PemBlock, wanted: string): boolean {
  return label === "" || label === wanted || (!der && wanted.startsWith(label.replace(/[-\s]+$/, "")));
}

/** For a file that should hold certificates or CRLs. */
export function wrongKindOfItems(content: Content, needed: string): Error {
  const { file, bytes } = content;
  const [first] = derItems(content);
  const startsAsDer = bytes[0] === 0x30 && (bytes[1] ?? 0) > 0x80;
  if (!first && startsAsDer) {
    return failure(
      "wrong-kind",
      `this is DER that is damaged or cut short, where ${needed} is needed; fetch it again`,
      { file },
    );
  }
  const found = first && labelNames.get(first.label);
  return found ? wrongKind(found, needed, { file }) : wrongKindOfFile(content, needed);
}
