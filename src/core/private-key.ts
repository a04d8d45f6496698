import { fromBase64, fromHex, toHex } from "./bytes.js";
import { asText } from "./text.js";

// PKCS #8, PKCS #1 and SEC 1 all begin with a SEQUENCE whose first item is the version, 0 or 1.
const derStart = /^30(?:[0-7].|81..|82....)02010[01](?:30|02|04)/;

/** Whether the bytes hold a private key as JWK, PEM or DER. It only looks; it does not check the key. */
export function holdsPrivateKey(bytes: Uint8Array): boolean {
  const text = asText(bytes) ?? "";
  const der = fromHex(text.replace(/\s+/g, "")) ?? fromBase64(text) ?? bytes;
  if ([bytes, der].some((candidate) => derStart.test(toHex(candidate.subarray(0, 8))))) return true;
  return text.includes("PRIVATE KEY-----") || (/"kty"\s*:/.test(text) && /"d"\s*:/.test(text));
}
