import { sameBytes } from "../../core/bytes.js";
import type { Certificate } from "../x509/certificate.js";
import { ExtensionId, extensionOf } from "../x509/certificate-parts.js";
import { encodeDer } from "../x509/der-encoding.js";
import { childrenOf, Der, type DerItem, derItem, expectDer, unlessMalformed } from "../x509/der-item.js";
import { FIRST_FIELD } from "./identifiers.js";

const SUBJECT_KEY_IDENTIFIER = 0x80;

export function issuerAndSerialNumber({ raw }: Certificate): Uint8Array {
  const fields = childrenOf(childrenOf(derItem(raw))[0]);
  const [serialNumber, , issuer] = fields.slice(fields[0]?.tag === FIRST_FIELD ? 1 : 0);
  return encodeDer(Der.sequence, expectDer(issuer).bytes, expectDer(serialNumber).bytes);
}

/** RFC 5652, section 5.3. */
export function identifies({ tag, bytes, content }: DerItem, certificate: Certificate): boolean {
  const byKey = tag === SUBJECT_KEY_IDENTIFIER;
  const own = unlessMalformed(() =>
    byKey
      ? extensionOf(certificate, ExtensionId.subjectKeyIdentifier)?.content
      : issuerAndSerialNumber(certificate),
  );
  return own !== undefined && sameBytes(own, byKey ? content : bytes);
}
