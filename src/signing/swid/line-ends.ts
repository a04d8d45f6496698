import { latin1Bytes, latin1Text } from "../../core/bytes.js";
import type { XmlFile } from "../../formats/xml/tree.js";
import type { CandidateBytes } from "./signature.js";

const changed: CandidateBytes["remark"] = {
  code: "whitespace-changed",
  severity: "error",
  message:
    "the tag's line ends were changed after signing, and the signature is over its exact bytes; get the file as it was signed, or sign it again",
};

/** The tag's bytes, and then what they may have been before an editor or a checkout changed their line ends. */
export function withOtherLineEnds({ bytes }: XmlFile): CandidateBytes[] {
  const text = latin1Text(bytes);
  const others = new Set([
    text.replace(/\r?\n/g, "\n"),
    text.replace(/\r?\n/g, "\r\n"),
    text.trimEnd(),
    `${text.trimEnd()}\n`,
  ]);
  return [
    { data: bytes },
    ...[...others]
      .filter((other) => other !== text)
      .map((other) => ({ data: latin1Bytes(other), remark: changed })),
  ];
}

/**
 * Line ends are not converted in UTF-16 and UTF-32: one more byte would shift all that follows, and OpenSSL ends a line
 * at its first zero.
 */
export function hasWideCharacters({ encoding }: XmlFile): boolean {
  return /^utf-(?:16|32)/.test(encoding);
}

/** What `openssl smime -sign` signs without -binary, and with -text. XML reads both kinds of line end alike. */
export function crlfCopies(xml: XmlFile): CandidateBytes[] {
  if (hasWideCharacters(xml)) return [];
  const text = latin1Text(xml.bytes);
  const copy = text.replace(/\r?\n/g, "\r\n").replace(/\r$/, "");
  const remark: CandidateBytes["remark"] = {
    code: "deviation",
    severity: "warning",
    message:
      "the signature is over a copy of the tag with CRLF line ends, as OpenSSL makes without -binary; sign with -binary to cover the exact bytes",
  };
  return [copy, `Content-Type: text/plain\r\n\r\n${copy}`].map((data) => ({
    data: latin1Bytes(data),
    remark,
  }));
}
