import { fromBase64, fromHexOrBase64, toHex } from "../core/bytes.js";
import { pemBlocks } from "../core/pem.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { asText } from "../core/text.js";

/** Undoes the ways that services send CBOR as text: hex, base64, PEM, and JSON with base64 under `rim`. */
export function removeArmour(bytes: Uint8Array): Uint8Array {
  const first = bytes[0] ?? 0;
  // No text starts with a CBOR array, map or tag, unless with a byte-order mark, which is above these.
  if (first >= 0x80 && first < 0xe0) return bytes;
  const text = asText(bytes)?.trim();
  if (!text) return bytes;
  if (text.startsWith("{")) return rimField(text) ?? bytes;
  const blocks = pemBlocks(text);
  if (blocks.length > 0) return (blocks.length === 1 && blocks[0]?.der) || bytes;
  // A few words are base64 too, once their spaces are gone.
  const words = /^\S{1,15} /.test(text) && /[g-z]/i.test(text.replace(/^0x/i, ""));
  return (words ? undefined : fromHexOrBase64(text.replace(/^0x(?=[\da-f\s]+$)/i, ""))) ?? bytes;
}

function rimField(text: string): Uint8Array | undefined {
  if (!text.includes('"rim"')) return undefined;
  try {
    const { rim } = JSON.parse(text) as { rim?: unknown };
    return typeof rim === "string" ? fromBase64(rim) : undefined;
  } catch {
    return undefined;
  }
}

/** Names a file that is no CBOR document. */
export function describeOtherFile(bytes: Uint8Array): string {
  if (bytes.length === 0) return "empty";
  if (holdsPrivateKey(bytes)) return "a private key";
  const text = asText(bytes)?.trimStart() ?? "\0";
  if (text.includes("-----BEGIN CERTIFICATE-----")) return "a certificate";
  if (text.includes("PUBLIC KEY-----") || /"kty"\s*:/.test(text)) return "a public key";
  if (/^-----BEGIN /m.test(text)) return "PEM that is cut short, has several blocks, or holds no CBOR";
  if (/^(?:1f8b|504b0304|fd377a58)/.test(toHex(bytes.subarray(0, 4))))
    return "a compressed file, to be unpacked first";
  if (bytes[0] === 0x30 && text.includes("\0")) return "DER, such as a key or a certificate";
  if (text.includes("\0")) return "binary data of an unknown kind";
  if (text.startsWith("<")) return "XML";
  if (/^[{[]/.test(text)) return "JSON, such as a template";
  return /^[\w-]+:\s/m.test(text) ? "YAML, such as a template" : "plain text";
}
