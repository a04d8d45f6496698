import { parseOid } from "../../core/oid.js";
import { Der } from "./der-item.js";

/** One item around parts that are encoded already, so that a certificate among them keeps its bytes. */
export function encodeDer(tag: number, ...parts: readonly Uint8Array[]): Uint8Array {
  const content = Buffer.concat(parts);
  const octets: number[] = [];
  for (let rest = content.length; rest > 0; rest = Math.floor(rest / 256)) octets.unshift(rest % 256);
  const length = content.length < 0x80 ? [content.length] : [0x80 + octets.length, ...octets];
  return Buffer.concat([Uint8Array.of(tag, ...length), content]);
}

export function encodeOid(oid: string): Uint8Array {
  return encodeDer(Der.oid, parseOid(oid) as Uint8Array);
}
