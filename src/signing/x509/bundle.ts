// PKCS #7 bundles (.p7b and .p7c): SignedData without a signer, which only carries certificates and CRLs.
import { fromHexOrBase64 } from "../../core/bytes.js";
import type { Content } from "../../core/input.js";
import type { PemBlock } from "../../core/pem.js";
import { asTextOrLatin1 } from "../../core/text.js";
import { withDefiniteLengths } from "../cms/ber.js";
import { Cms } from "../cms/identifiers.js";
import { derItems } from "../keys/der.js";
import { childrenOf, Der, derItem, oidOf, unlessMalformed } from "./der-item.js";

export interface UnbundledItem extends PemBlock {
  /** Set if it came from a PKCS #7 bundle, in which the order of certificates means nothing. */
  readonly bundled?: boolean;
}

const labels = new Map([
  [0xa0, "CERTIFICATE"],
  [0xa1, "X509 CRL"],
]);

/**
 * The DER items of a file, with each PKCS #7 bundle unpacked. A bundle's PEM label is ignored, since Windows calls it a
 * CERTIFICATE.
 */
export function unbundledItems(content: Content): UnbundledItem[] {
  const items = derItems(content);
  if (items.length > 0) return items.flatMap((item) => (item.der && unpack(item.der)) ?? item);
  // A bundle with indefinite lengths is BER, so `derItems` does not find it.
  return unpack(fromHexOrBase64(asTextOrLatin1(content.bytes)) ?? content.bytes) ?? [];
}

/**
 * Returns nothing for SignedData that has a signer. The signer chose its certificates, so they must not become anchors.
 */
function unpack(ber: Uint8Array): UnbundledItem[] | undefined {
  return unlessMalformed(() => {
    const [type, wrapped] = childrenOf(derItem(withDefiniteLengths(ber)));
    if (oidOf(type) !== Cms.signedData) return undefined;
    const fields = childrenOf(childrenOf(wrapped, 0xa0)[0]);
    if (childrenOf(fields.at(-1), Der.set).length > 0) return undefined;
    const items = fields.flatMap((field) => {
      const label = labels.get(field.tag);
      return label
        ? childrenOf(field, field.tag).map(({ bytes }) => ({ label, der: bytes, bundled: true }))
        : [];
    });
    return items.length > 0 ? items : undefined;
  });
}
