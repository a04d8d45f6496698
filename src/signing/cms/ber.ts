import { concat } from "../../core/bytes.js";
import { watchMemory } from "../../core/memory.js";
import { encodeDer } from "../x509/der-encoding.js";
import { Der, type DerItem, derSequence, MalformedDer } from "../x509/der-item.js";

const INDEFINITE = 0x80;
const CONSTRUCTED = 0x20;
/** CMS has six levels around its content. */
const DEEPEST = 16;

/**
 * Converts BER's indefinite lengths, which a streaming signer writes, to definite ones. The items inside keep their
 * bytes.
 */
export function withDefiniteLengths(bytes: Uint8Array): Uint8Array {
  let at = 0;
  function item(depth: number): Uint8Array {
    const [start, tag = 0, first] = [at, bytes[at], bytes[at + 1]];
    if (first === undefined || depth > DEEPEST) throw new MalformedDer();
    watchMemory();
    at += 2;
    if (first !== INDEFINITE) {
      const octets = first < 0x80 ? [] : [...bytes.subarray(at, at + first - 0x80)];
      at += octets.length + (first < 0x80 ? first : octets.reduce((sum, octet) => sum * 256 + octet, 0));
      if (at > bytes.length) throw new MalformedDer();
      return bytes.subarray(start, at);
    }
    const parts: Uint8Array[] = [];
    while (bytes[at] !== 0 || bytes[at + 1] !== 0) parts.push(item(depth + 1));
    at += 2;
    return encodeDer(tag, concat(parts));
  }
  const whole = item(0);
  if (at < bytes.length) throw new MalformedDer();
  return whole;
}

/** An OCTET STRING, whole or in pieces. */
export function octetsOf({ tag, content }: DerItem): Uint8Array {
  if (tag === Der.octetString) return content;
  const pieces = tag === (Der.octetString | CONSTRUCTED) ? derSequence(content) : undefined;
  if (!pieces?.every((piece) => piece.tag === Der.octetString)) throw new MalformedDer();
  return concat(pieces.map((piece) => piece.content));
}
