import { latin1Text } from "./bytes.js";

const unpack = (format: string): string => `a compressed file (${format}), to be unpacked first`;
const archive = (format: string): string => `an archive (${format}), to be unpacked first`;

/** The first bytes of files that are given by mistake. No template or manifest starts like any of them. */
const signatures: readonly [start: string, name: string, offset?: number][] = [
  ["\x1f\x8b", unpack("gzip")],
  ["\xfd7zXZ\0", unpack("xz")],
  ["\x28\xb5\x2f\xfd", unpack("zstd")],
  ["\x04\x22\x4d\x18", unpack("LZ4")],
  ["1AY&SY", unpack("bzip2"), 4],
  ["PK\x03\x04", unpack("zip, or an office document")],
  ["PK\x05\x06", unpack("zip")],
  ["7z\xbc\xaf\x27\x1c", unpack("7-Zip")],
  ["Rar!\x1a\x07", unpack("RAR")],
  ["MSCF\0\0\0\0", unpack("Microsoft Cabinet")],
  ["ustar\0", archive("tar"), 257],
  ["ustar  \0", archive("tar"), 257],
  ["!<arch>\n", archive("ar, or a Debian package")],
  ["\xed\xab\xee\xdb", "an RPM package"],
  ["\x89PNG\r\n\x1a\n", "a PNG image"],
  ["\xff\xd8\xff", "a JPEG image"],
  ["GIF87a", "a GIF image"],
  ["GIF89a", "a GIF image"],
  ["WEBPVP8", "a WebP image", 8],
  ["%PDF-", "a PDF document"],
  ["{\\rtf", "an RTF document"],
  ["\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an old office document, or a Windows installer"],
  ["SQLite format 3\0", "an SQLite database"],
  ["\xfe\xed\xfe\xed", "a Java key store"],
  ["\x7fELF", "an ELF program"],
  ["MZ\x90\0", "a Windows or EFI program"],
  ["MZ\0\0", "a Windows or EFI program"],
  ["\xcf\xfa\xed\xfe", "a Mach-O program"],
  ["\0asm", "a WebAssembly module"],
  ["\xd0\x0d\xfe\xed", "a device tree, or a FIT image"],
];

export const UNKNOWN_BINARY = "binary data of an unknown kind";

/** Names a file by its first bytes. */
export function nameBySignature(bytes: Uint8Array): string | undefined {
  const head = latin1Text(bytes.subarray(0, 272));
  return signatures.find(([start, , offset = 0]) => head.startsWith(start, offset))?.[1];
}
