import { isUtf8, latin1Text, utf8Bytes, utf8Text } from "../../core/bytes.js";
import { escapeText } from "../xml/print.js";

/** What RFC 5198 forbids or advises against: controls, the byte-order mark, and Unicode's own line ends. */
const unwanted = /[\p{Cc}\ufeff\u2028\u2029]/gu;

/**
 * An identifier in Network Unicode. Control characters are percent-encoded, so that different identifiers stay
 * different.
 */
export function networkIdentifier(text: string): string {
  return text.toWellFormed().replace(unwanted, encodeURIComponent).normalize("NFC");
}

/** A comment or processing instruction, a CDATA section, or a tag. What lies between them is text. */
const markup = /(<!--.*?-->|<\?.*?\?>)|<!\[CDATA\[(.*?)\]\]>|<(?:[^>"']|"[^"]*"|'[^']*')*>|[^<]+/gs;
const control = new RegExp(`(?!\\n)${unwanted.source}`, "gu");

/**
 * An XML record in Network Unicode. Lines end in CRLF. Other controls become references, or spaces inside a comment.
 */
export function networkXml(xml: string): string {
  // NFC would merge a tag's ">" with a U+0338 after it, so that one is written as a reference too.
  const asText = (text: string): string => text.replace(control, reference).replace(/^\u0338/, reference);
  return xml
    .replace(/\r\n?/g, "\n")
    .replace(markup, (whole, remark?: string, data?: string) => {
      if (remark !== undefined) return remark.replace(control, " ");
      if (data !== undefined) return asText(escapeText(data));
      // A parser takes a tab in a tag for a space, in a value too.
      return asText(whole.startsWith("<") ? whole.replaceAll("\t", " ") : whole);
    })
    .replaceAll("\n", "\r\n")
    .normalize("NFC");
}

function reference(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}

export function isNetworkUnicode(text: string): boolean {
  return text.replaceAll("\r\n", "").search(unwanted) < 0 && text === text.normalize("NFC");
}

/** A path's whole `file:` URI (RFC 8089), if it is absolute: on POSIX, on a Windows drive or on a share. */
export function fileLocator(path: string | Uint8Array): string | undefined {
  const given = typeof path === "string" ? utf8Bytes(path) : path;
  const octets = latin1Text(isUtf8(given) ? utf8Bytes(utf8Text(given).normalize("NFC")) : given);
  if (octets.startsWith("/")) return `file://${percentEncoded(octets.replace(/\/+/g, "/"))}`;
  const windows = octets.replaceAll("\\", "/").replace(/^\/\/[?.]\/(UNC\/)?/i, (_, unc) => (unc ? "//" : ""));
  if (/^[a-z]:\//i.test(windows)) {
    return `file:///${windows.slice(0, 2)}${percentEncoded(windows.slice(2).replace(/\/+/g, "/"))}`;
  }
  return /^\/\/[^/]/.test(windows) ? `file:${percentEncoded(windows)}` : undefined;
}

function percentEncoded(octets: string): string {
  return octets.replace(
    /[^\w.~/-]/g,
    (octet) => `%${octet.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** RFC 3986: a scheme, and nothing left that needs percent-encoding. */
export function isWholeUri(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:[\w.~:/?#[\]@!$&'()*+,;=%-]*$/i.test(text) && !/%(?![\da-f]{2})/i.test(text);
}
