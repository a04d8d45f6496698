import { toHex } from "../../core/bytes.js";

/** $pkix-ta-type */
export const AnchorFormat = { certificate: 0, trustAnchorInfo: 1, publicKey: 2 } as const;
export const anchorFormatNames = ["a certificate", "a TrustAnchorInfo", "a SubjectPublicKeyInfo"] as const;

const length = "(?:[0-7].|81..|82....|83......)";
const sequence = `30${length}`;

/** How each format starts, in hex. A TrustAnchorInfo may be wrapped in the tag of a TrustAnchorChoice (RFC 5914). */
const starts = [
  new RegExp(`^${sequence}${sequence}(?:a0030201|02)`),
  new RegExp(`^(?:a2${length})?${sequence}(?:020101)?${sequence}${sequence}06`),
  new RegExp(`^${sequence}${sequence}06`),
];

/** Whether the bytes are as long as their first DER item says. */
function isOneItem(der: Uint8Array): boolean {
  const first = der[1] ?? 0;
  const width = first < 0x80 ? 0 : first - 0x80;
  const size = width === 0 ? first : Number.parseInt(toHex(der.subarray(2, 2 + width)), 16);
  return der.length === 2 + width + size;
}

/**
 * Tells a certificate, a TrustAnchorInfo and a public key apart by their first bytes. It does not check the content.
 */
export function anchorFormatOf(der: Uint8Array): number | undefined {
  const format = starts.findIndex((start) => start.test(toHex(der.subarray(0, 32))));
  return format >= 0 && isOneItem(der) ? format : undefined;
}
