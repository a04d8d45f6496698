// Evidence that comes wrapped in JSON. Nothing about its shape is known beforehand.
import { fromHexOrBase64 } from "../core/bytes.js";

export type JsonMembers = Readonly<Record<string, unknown>>;

/** The members of a JSON object. Any other value has none. */
export function membersOf(json: unknown): JsonMembers {
  return typeof json === "object" && json !== null ? (json as JsonMembers) : {};
}

/** Bytes as JSON holds them: in hex, in base64, or as the list of numbers that Rust writes by default. */
export function bytesIn(json: unknown): Uint8Array | undefined {
  if (typeof json === "string") return fromHexOrBase64(json);
  const isOctet = (item: unknown): boolean => typeof item === "number" && item === (item & 0xff);
  return Array.isArray(json) && json.every(isOctet) ? Uint8Array.from(json) : undefined;
}
