import { fromHex, hexBytes, sameBytes, toHex } from "../../core/bytes.js";
import { sized, spelledBytes } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";

const macSpelling = /^(?:..(?::..)+|..(?:-..)+|....(?:\.....)+)$/;

export const macAddress: Schema<Uint8Array> = sized(
  spelledBytes(
    "MAC address",
    "a MAC address such as 00:00:5e:00:53:01",
    (text) => (macSpelling.test(text) ? fromHex(text.replace(/[:.-]/g, "")) : undefined),
    (bytes) => (bytes.length > 1 ? toHex(bytes).replace(/..(?!$)/g, "$&:") : undefined),
  ),
  "6 or 8",
  (size) => size === 6 || size === 8,
);

/** What stands before an IPv4 address that is written as IPv6 (RFC 4291, section 2.5.5.2). */
export const ipv4MappedPrefix: Uint8Array = hexBytes("00000000000000000000ffff");

function parseIp(text: string): Uint8Array | undefined {
  if (/^(?:(?:0|[1-9]\d{0,2})(?:\.(?!$)|$)){4}$/.test(text)) {
    const octets = text.split(".").map(Number);
    return octets.every((octet) => octet < 256) ? Uint8Array.from(octets) : undefined;
  }
  const compressed = /^[\da-f:.]+$/i.test(text) ? compressIpv6(text) : undefined;
  if (compressed === undefined) return undefined;
  const [head = [], tail = []] = compressed.split("::").map((part) => part.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return fromHex(groups.map((group) => group.padStart(4, "0")).join(""));
}

/** The URL parser checks an address and gives it in the form of RFC 5952. */
function compressIpv6(text: string): string | undefined {
  return URL.canParse(`http://[${text}]`) ? new URL(`http://[${text}]`).hostname.slice(1, -1) : undefined;
}

function formatIp(bytes: Uint8Array): string | undefined {
  if (bytes.length === 4) return bytes.join(".");
  if (bytes.length !== 16) return undefined;
  if (sameBytes(bytes.subarray(0, 12), ipv4MappedPrefix)) {
    return `::ffff:${bytes.subarray(12).join(".")}`;
  }
  return compressIpv6(toHex(bytes).replace(/....(?!$)/g, "$&:"));
}

export const ipAddress: Schema<Uint8Array> = sized(
  spelledBytes("IP address", "an IP address such as 192.0.2.1 or 2001:db8::1", parseIp, formatIp),
  "4 or 16",
  (size) => size === 4 || size === 16,
);
