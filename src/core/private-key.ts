import { fromHexOrBase64, toHex, utf8Bytes } from "./bytes.js";
import { type CorimkitError, failure } from "./findings.js";
import { asTextOrLatin1 } from "./text.js";

// PKCS #12 may be BER, with an open or a long length.
const sequence = "30(?:[0-7].|80|81..|82.{4}|83.{6}|84.{8})";
// PKCS #8, PKCS #1 and SEC 1 begin with the version 0 or 1, and PKCS #12 with 3.
// A time-stamp request begins with 1 too, but its first SEQUENCE holds another, where a key's holds an OID.
const versioned = "02010[013](?:30(?![0-7].30)|02|04)";
// Encrypted PKCS #8 begins with an algorithm of PKCS #5 or PKCS #12.
const encrypted = `${sequence}060[9a]2a864886f70d01(?:05|0c)`;
const derStart = new RegExp(`^${sequence}(?:${versioned}|${encrypted})`);

/** Whether the bytes hold a private key as JWK, PEM or DER. It only looks; it does not check the key. */
export function holdsPrivateKey(bytes: Uint8Array): boolean {
  const text = asTextOrLatin1(bytes);
  const der = fromHexOrBase64(text) ?? bytes;
  if ([bytes, der].some((candidate) => derStart.test(toHex(candidate.subarray(0, 24))))) return true;
  return text.includes("PRIVATE KEY-----") || (/"kty"\s*:/.test(text) && /"(?:d|priv)"\s*:/.test(text));
}

/** Whether text that should name a file is a private key, also with the whole key file in base64 or hex. */
export function spellsPrivateKey(text: string): boolean {
  if (text.length <= 40) return false;
  const decoded = fromHexOrBase64(text);
  return holdsPrivateKey(utf8Bytes(text)) || (decoded !== undefined && holdsPrivateKey(decoded));
}

/** `--key "$SECRET"` is an easy slip, and a finding would print the key as the name of a missing file. */
export function keyInPlaceOfPath(): CorimkitError {
  return failure(
    "private-key",
    "a private key was given in place of a path; save it to a file, or keep it in a variable and give --key env:NAME",
  );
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
