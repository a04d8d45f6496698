import { fromHexOrBase64, toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import type { PemBlock } from "../../core/pem.js";
import { asTextOrLatin1 } from "../../core/text.js";
import { wrongKind } from "../../formats/kinds.js";
import { wrongKindOfFile } from "../keys/der.js";
import { unbundledItems } from "./bundle.js";

const labelNames = new Map([
  ["X509 CRL", "a CRL"],
  ["CERTIFICATE REQUEST", "a certificate request"],
  ["PKCS7", "PKCS #7 that is a signature, empty or damaged"],
]);

/** A SEQUENCE of the version 3 and a ContentInfo, with lengths in any form of BER. */
const sequence = "30(?:[0-7].|80|81..|82.{4}|83.{6}|84.{8})";
const pkcs12Start = new RegExp(`^${sequence}020103${sequence}06092a864886f70d0107`);

/** The bytes of a PKCS #12 file, which may be saved as base64 or hex. Only its start is looked at. */
export function pkcs12In({ bytes }: Content): Uint8Array | undefined {
  const starts = (der: Uint8Array | undefined): boolean =>
    der !== undefined && pkcs12Start.test(toHex(der.subarray(0, 32)));
  if (starts(bytes)) return bytes;
  const decoded = fromHexOrBase64(asTextOrLatin1(bytes));
  return starts(decoded) ? decoded : undefined;
}

/**
 * Whether a block has the wanted PEM label. DER has no label and always fits, as does a block that is cut short within
 * its label.
 */
export function hasLabel({ label, der }: PemBlock, wanted: string): boolean {
  return label === "" || label === wanted || (!der && wanted.startsWith(label.replace(/[-\s]+$/, "")));
}

/** The error for a file that should hold certificates or CRLs, but holds something else. */
export function wrongKindOfItems(content: Content, needed: string): Error {
  const { file, bytes } = content;
  if (pkcs12In(content)) {
    const message = `this is PKCS #12, where ${needed} is needed; save its certificates with openssl pkcs12 -nokeys`;
    return failure("wrong-kind", message, { file });
  }
  const [first] = unbundledItems(content);
  const startsAsDer = bytes[0] === 0x30 && (bytes[1] ?? 0) > 0x80;
  if (!first && startsAsDer) {
    return failure(
      "wrong-kind",
      `this is DER that is damaged or cut short, where ${needed} is needed; fetch it again`,
      { file },
    );
  }
  const found = first?.bundled
    ? `a PKCS #7 bundle of ${first.label === "CERTIFICATE" ? "certificates" : "CRLs"}`
    : first && labelNames.get(first.label);
  return found ? wrongKind(found, needed, { file }) : wrongKindOfFile(content, needed);
}
