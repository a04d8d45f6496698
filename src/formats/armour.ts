import { fromBase64, fromHex, indexOfBytes, latin1Bytes, latin1Text, withoutBlanks } from "../core/bytes.js";
import { limits } from "../core/limits.js";
import { pemBlocks } from "../core/pem.js";
import { asTextWithAnyLineEnds } from "../core/text.js";
import { parseJson } from "../schema/syntax/json.js";

const PEM_BEGIN = "-----BEGIN ";
const RIM = /"rim"/;
const LARGE = 1024 * 1024;

/** Undoes the ways that services send a manifest as text: hex, base64, PEM, and JSON with base64 under `rim`. */
export function removeArmour(bytes: Uint8Array): Uint8Array {
  const first = bytes[0] ?? 0;
  // These bytes start a CBOR array, map or tag. No text starts with them: a byte-order mark is above this range.
  if (first >= 0x80 && first < 0xe0) return bytes;
  if (bytes.length > LARGE && showsNoArmour(bytes)) return bytes;
  const text = asTextWithAnyLineEnds(bytes)?.trim();
  if (!text) return bytes;
  // JSON may start with a comment. Base64 may start with a slash too, but has no braces.
  if (text.startsWith("{") || (text.startsWith("/") && text.includes("{"))) return rimField(text) ?? bytes;
  const begin = text.indexOf(PEM_BEGIN);
  if (begin >= 0) return (!text.includes(PEM_BEGIN, begin + 1) && pemBlocks(text)[0]?.der) || bytes;
  // Plain words would pass for base64 once their spaces are removed. So text in short groups is accepted only as hex.
  const foreign = /^\S{1,15} /.test(text) ? /[^\da-f\s]/i : /[^\w+/=\s-]/;
  if (foreign.test(/^0x/i.test(text) ? text.slice(2) : text)) return bytes;
  const compact = withoutBlanks(text);
  const digits = /^0x[\da-f]+$/i.test(compact) ? compact.slice(2) : compact;
  return fromHex(digits) ?? fromBase64(digits) ?? bytes;
}

/** A quick test that a large file is not armoured. It saves decoding a whole template or XML tag here for nothing. */
function showsNoArmour(bytes: Uint8Array): boolean {
  const head = latin1Text(bytes.subarray(0, limits.small));
  if (head.includes("\0") || !/[<:]/.test(head) || indexOfBytes(bytes, latin1Bytes(PEM_BEGIN)) >= 0)
    return false;
  if (/^\s*[\w<#-]/.test(head)) return true;
  for (let start = 0; start < bytes.length; start += limits.small) {
    if (RIM.test(latin1Text(bytes.subarray(start, start + limits.small + 4)))) return false;
  }
  return true;
}

function rimField(text: string): Uint8Array | undefined {
  if (!RIM.test(text)) return undefined;
  try {
    const { rim } = parseJson(text, "").root as { rim?: unknown };
    return typeof rim === "string" ? fromBase64(rim) : undefined;
  } catch {
    return undefined;
  }
}
