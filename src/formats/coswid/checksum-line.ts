import { type HashAlgorithm, hashAlgorithm, measuringAlgorithms } from "../../core/digests.js";
import { quote } from "../../core/printable.js";

export interface ChecksumLine {
  /** The file's path, with its escapes resolved. */
  readonly name: string;
  readonly escaped: boolean;
  /** The algorithm's name, from the line or else from the digest's length. */
  readonly label: string;
  /** Missing for an algorithm that a CoSWID has no number for, such as MD5. */
  readonly algorithm?: HashAlgorithm;
  readonly hex: string;
}

/** `DIGEST  NAME` and `DIGEST *NAME`; BSD's `sha256 -r` has one space. */
const untagged = /^(?<hex>[\da-f]{16,})[ \t][ *]?(?<name>.*)$/is;
/** `SHA256 (NAME) = DIGEST`; `openssl dgst` has fewer spaces. */
const tagged = /^(?<label>[a-z][\w/-]*) ?\((?<name>.+)\) ?= ?(?<hex>[\da-f]+)[ \t]*$/is;

const escapes: Record<string, string> = { "\\": "\\", n: "\n", r: "\r" };
const otherLengths: Record<number, string> = { 32: "MD5", 40: "SHA-1", 56: "SHA-224" };

/** Parses one line of a checksum list. For a faulty line it returns the error message. */
export function parseChecksumLine(text: string): ChecksumLine | string {
  const escaped = text.startsWith("\\");
  const line = escaped ? text.slice(1) : text;
  const { label: named, name, hex } = (untagged.exec(line) ?? tagged.exec(line))?.groups ?? {};
  if (!name || !hex) {
    return `${quote(text)} is no checksum line; write "<hex digest>  <path>" or "SHA256 (<path>) = <hex digest>", or start a comment with #`;
  }
  const label =
    named ??
    measuringAlgorithms.find((known) => hashAlgorithm(known)?.size === hex.length / 2) ??
    otherLengths[hex.length];
  if (!label) {
    return `the digest has ${hex.length} hex digits, where SHA-256 has 64, SHA-384 96 and SHA-512 128; copy all of it again`;
  }
  const algorithm = hashAlgorithm(label.replace(/^sha2-/i, "sha-"));
  if (algorithm && hex.length !== algorithm.size * 2) {
    return `${label} has ${algorithm.size * 2} hex digits, found ${hex.length}; copy all of the digest again`;
  }
  if (!escaped) return { name, escaped, label, algorithm, hex };
  if (name.replace(/\\[\\nr]/g, "").includes("\\")) {
    return "a line that starts with a backslash has only the escapes \\\\, \\n and \\r; double the other backslash";
  }
  const plain = name.replace(/\\(.)/g, (_, character: string) => escapes[character] as string);
  return { name: plain, escaped, label, algorithm, hex };
}
