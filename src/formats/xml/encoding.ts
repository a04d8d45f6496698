import { allocate, fromUtf8, latin1Text, toHex, utf16Text, viewOf } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { decodeText } from "../../core/text.js";

/** XML 1.0, appendix F: a byte-order mark, or the zeros around the first character. */
const signatures: readonly [RegExp, string][] = [
  [/^(?:fffe0000|[0-7].000000)/, "utf-32le"],
  [/^(?:0000feff|000000[0-7].)/, "utf-32be"],
  [/^(?:fffe|[0-7].00)/, "utf-16le"],
  [/^(?:feff|00[0-7].)/, "utf-16be"],
  [/^efbbbf/, "utf-8"],
];

function encodingShown(bytes: Uint8Array): string | undefined {
  const head = toHex(bytes.subarray(0, 4));
  return signatures.find(([pattern]) => pattern.test(head))?.[1];
}

export function looksLikeXml(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, 4096).filter((octet) => octet !== 0);
  return /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)*[ \t\r\n]*</.test(latin1Text(head));
}

/**
 * Decodes an XML file. Its first bytes win over its declaration, since editors change the encoding but not the
 * declaration.
 */
export function decodeXml({ file, bytes }: Content): { text: string; encoding: string } {
  const encoding = encodingShown(bytes) ?? declaredEncoding(latin1Text(bytes.subarray(0, 4096)));
  const text = decode(bytes, encoding, file);
  if (text?.isWellFormed()) return { text, encoding };
  // This throws an error that gives the position and the likely code page.
  if (encoding === "utf-8") decodeText(bytes, file);
  throw failure("text-encoding", `this is not valid ${encoding}, or is cut short; save it as UTF-8`, {
    file,
  });
}

/**
 * The encoding that an XML declaration names. The first bytes have ruled out UTF-16 and UTF-32, so those count as
 * UTF-8.
 */
export function declaredEncoding(text: string): string {
  const name = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)/.exec(text)?.[1]?.toLowerCase();
  return !name || /^(?:utf|ucs|unicode|iso-10646|(?:us-)?ascii)/.test(name) ? "utf-8" : name;
}

function decode(bytes: Uint8Array, encoding: string, file: string): string | undefined {
  if (encoding.startsWith("utf-32")) return fromUtf32(bytes, encoding === "utf-32le");
  if (encoding.startsWith("utf-16")) {
    if (bytes.length % 2 !== 0) return undefined;
    return utf16Text(bytes, encoding !== "utf-16be");
  }
  if (encoding === "utf-8") return fromUtf8(bytes);
  // TextDecoder takes these names for Windows-1252.
  if (/^(?:iso[-_]?8859[-_]1|latin-?1|l1)$/.test(encoding)) return latin1Text(bytes);
  const decoder = decoderFor(encoding, file);
  try {
    // Without `stream`, some releases of Node read Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function decoderFor(encoding: string, file: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw failure("text-encoding", `the encoding ${quote(encoding)} is not known; save the file as UTF-8`, {
      file,
      line: 1,
    });
  }
}

function fromUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const units = allocate(bytes.length);
  const [from, to] = [viewOf(bytes), viewOf(units)];
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const code = from.getUint32(at, littleEndian);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined;
    const character = String.fromCodePoint(code);
    for (let unit = 0; unit < character.length; unit++, length += 2) {
      to.setUint16(length, character.charCodeAt(unit), true);
    }
  }
  return utf16Text(units.subarray(0, length), true);
}
