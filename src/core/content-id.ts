import { createHash } from "node:crypto";

/** A version 8 UUID (RFC 9562) from the SHA-256 of the document, encoded with an id of zeros. */
export function contentId(bytes: Uint8Array): Uint8Array {
  const id = createHash("sha256").update(bytes).digest().subarray(0, 16);
  id.writeUInt8((id.readUInt8(6) & 0x0f) | 0x80, 6);
  id.writeUInt8((id.readUInt8(8) & 0x3f) | 0x80, 8);
  return id;
}
