import { fromHex, toHex } from "../../core/bytes.js";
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

export const uuid: Schema<Uint8Array> = sized(
  spelledBytes("UUID", "a UUID such as 31fb5abf-023e-4992-aa4e-95f9c1503bfa", parseUuid, formatUuid),
  "16",
  (size) => size === 16,
);
