import { fromHex, toHex, utf8Bytes } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import { sized, spelledBytes } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";

const hyphenated = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Takes the spellings that cocli takes: with hyphens, as a URN, in braces, or as 32 digits. */
export function parseUuid(text: string): Uint8Array | undefined {
  if (text.length === 32) return fromHex(text);
  const bare = text.replace(/^urn:uuid:(.*)$|^\{(.*)\}$/i, "$1$2");
  return hyphenated.test(bare) ? fromHex(bare.replaceAll("-", "")) : undefined;
}

export function formatUuid(bytes: Uint8Array): string | undefined {
  return bytes.length === 16 ? toHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-") : undefined;
}

/** The version 5 UUID of a name (RFC 9562, section 5.5). Both `namespace` and the result are UUIDs as text. */
export function nameBasedUuid(namespace: string, name: string): string {
  const id = host.crypto.digest("sha-1", parseUuid(namespace) as Uint8Array, utf8Bytes(name)).subarray(0, 16);
  id[6] = ((id[6] as number) & 0x0f) | 0x50;
  id[8] = ((id[8] as number) & 0x3f) | 0x80;
  return formatUuid(id) as string;
}

export const uuid: Schema<Uint8Array> = sized(
  spelledBytes("UUID", "a UUID such as 31fb5abf-023e-4992-aa4e-95f9c1503bfa", parseUuid, formatUuid),
  "16",
  (size) => size === 16,
);
