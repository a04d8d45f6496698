import { latin1Text } from "../../core/bytes.js";
import { watchMemory } from "../../core/memory.js";
import { formatOid } from "../../core/oid.js";
import { parseTime } from "../../core/time.js";

// The ASN.1 libraries rebuild what they parsed. Paths and CRLs need the bytes that were signed, and large CRLs need speed.

export interface DerItem {
  readonly tag: number;
  readonly content: Uint8Array;
  /** With its tag and length. */
  readonly bytes: Uint8Array;
}

export const Der = {
  boolean: 0x01,
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  utcTime: 0x17,
  generalizedTime: 0x18,
  sequence: 0x30,
  set: 0x31,
} as const;

/** Every function here that reads DER throws this for damaged input. */
export class MalformedDer extends Error {}

/** Splits bytes into the DER items that follow each other. It stops after `most` items. */
export function derSequence(bytes: Uint8Array, most = Infinity): DerItem[] {
  const items: DerItem[] = [];
  for (let start = 0; start < bytes.length && items.length < most; ) {
    const [tag = 0, first = 0x80] = [bytes[start], bytes[start + 1]];
    const width = first < 0x80 ? 0 : first - 0x80;
    const from = start + 2 + width;
    const length =
      width === 0 ? first : bytes.subarray(start + 2, from).reduce((sum, octet) => sum * 256 + octet, 0);
    if ((tag & 31) === 31 || first === 0x80 || from + length > bytes.length) throw new MalformedDer();
    watchMemory();
    items.push({
      tag,
      content: bytes.subarray(from, from + length),
      bytes: bytes.subarray(start, from + length),
    });
    start = from + length;
  }
  return items;
}

export function expectDer(item: DerItem | undefined, tag?: number): DerItem {
  if (!item || (tag !== undefined && item.tag !== tag)) throw new MalformedDer();
  return item;
}

/** Reads bytes that must be exactly one item, with this tag if one is given. */
export function derItem(bytes: Uint8Array, tag?: number): DerItem {
  const [item, ...rest] = derSequence(bytes);
  return expectDer(rest.length === 0 ? item : undefined, tag);
}

export function childrenOf(item: DerItem | undefined, tag: number = Der.sequence): DerItem[] {
  return derSequence(expectDer(item, tag).content);
}

export function oidOf(item: DerItem | undefined): string {
  const oid = formatOid(expectDer(item, Der.oid).content);
  if (oid === undefined) throw new MalformedDer();
  return oid;
}

/** Reads a small unsigned number. Its tag is not checked, since it may be implicit. */
export function countOf({ content }: DerItem): number {
  if (content.length === 0 || (content[0] as number) >= 0x80) throw new MalformedDer();
  return content.reduce((sum, octet) => sum * 256 + octet, 0);
}

/** The text of a UTCTime or a GeneralizedTime, with a year of four digits (RFC 5280, section 4.1.2.5). */
export function timeText({ tag, content }: DerItem): string {
  const text = latin1Text(content);
  return tag === Der.utcTime ? (text < "50" ? "20" : "19") + text : text;
}

/** The seconds since 1970 of a text such as 20240131235959Z. */
export function secondsOfTime(text: string): number {
  const parts = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)Z$/;
  const seconds = parts.test(text) ? parseTime(text.replace(parts, "$1-$2-$3T$4:$5:$6Z")) : undefined;
  if (seconds === undefined) throw new MalformedDer();
  return seconds;
}

export interface X509Extension {
  readonly critical: boolean;
  readonly value: Uint8Array;
}

/** The extensions of a list, by OID. One that appears twice makes the list malformed. */
export function extensionsOf(list: DerItem | undefined): Map<string, X509Extension> {
  const extensions = new Map<string, X509Extension>();
  for (const item of list ? childrenOf(list) : []) {
    const [id, ...rest] = childrenOf(item);
    if (extensions.has(oidOf(id)) || rest.length > 2) throw new MalformedDer();
    const critical = rest.length === 2 && expectDer(rest[0], Der.boolean).content[0] !== 0;
    extensions.set(oidOf(id), { critical, value: expectDer(rest.at(-1), Der.octetString).content });
  }
  return extensions;
}

/** Runs `read`, and returns nothing if it meets malformed DER. */
export function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedDer) return undefined;
    throw error;
  }
}
