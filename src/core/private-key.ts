import { fromHexOrBase64, toHex } from "./bytes.js";
import { asTextOrLatin1 } from "./text.js";

const sequence = "30(?:[0-7].|81..|82....)";
// PKCS #8, PKCS #1 and SEC 1 begin with the version 0 or 1, and PKCS #12 with 3.
const versioned = "02010[013](?:30|02|04)";
// Encrypted PKCS #8 begins with an algorithm of PKCS #5 or PKCS #12.
const encrypted = `${sequence}060[9a]2a864886f70d01(?:05|0c)`;
const derStart = new RegExp(`^${sequence}(?:${versioned}|${encrypted})`);

/** Whether the bytes hold a private key as JWK, PEM or DER. It only looks; it does not check the key. */
export function holdsPrivateKey(bytes: Uint8Array): boolean {
  const text = asTextOrLatin1(bytes);
  const der = fromHexOrBase64(text) ?? bytes;
  if ([bytes, der].some((candidate) => derStart.test(toHex(candidate.subarray(0, 24))))) return true;
  return text.includes("PRIVATE KEY-----") || (/"kty"\s*:/.test(text) && /"d"\s*:/.test(text));
}

export function isEncryptedKey(der: Uint8Array): boolean {
  return new RegExp(`^${sequence}${encrypted}`).test(toHex(der.subarray(0, 24)));
}

/** RFC 7512. */
export function isTokenUri(name: string): boolean {
  return /^pkcs11:/i.test(name);
}

/** A key's name as it may be shown: a token's URI loses its PIN. */
export function withoutSecrets(name: string): string {
  return isTokenUri(name) ? name.replace(/\?.*|;?pin-value=.*/is, "") : name;
}
