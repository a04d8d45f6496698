import { sameBytes, utf8Text, viewOf } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { type ArchiveEntry, unpackedFiles } from "./archive/folder.js";
import { inflatingStream } from "./archive/stream.js";
import type { Container, ContainerMember } from "./container.js";
import { crc32 } from "./crc.js";
import { slice } from "./placed.js";
import { bytesAt, InvalidFormat, type Source, viewAt, within } from "./source.js";
import {
  type CentralHeader,
  centralHeaders,
  END_OF_DIRECTORY,
  extraField,
  LOCAL_HEADER,
} from "./zip/directory.js";

const LOCAL_HEADER_SIZE = 30;
const [STORED, DEFLATED] = [0, 8];
const ENCRYPTED = 0x1;
const UNICODE_PATH_FIELD = 0x7075;
/** The systems that write a mode into the attributes: Unix and macOS. */
const withModes = [3, 19];
const [S_IFDIR, S_IFREG, S_IFLNK] = [0o04, 0o10, 0o12];
const [SLASH, BACKSLASH] = [0x2f, 0x5c];

export const zip: Container<"zip"> = {
  name: "zip",
  description: "a zip archive",
  recognises: (head) =>
    head.length >= 4 && [LOCAL_HEADER, END_OF_DIRECTORY].includes(viewOf(head).getUint32(0, true)),
  archive: true,
  members: (source, note) => unpackedFiles(entriesOf(source), false, note),
};

function* entriesOf(source: Source): Generator<ArchiveEntry> {
  let packed = 0;
  for (const header of centralHeaders(source)) {
    const { at, system, attributes, size } = header;
    // Entries that share their data could unpack to any size.
    packed += LOCAL_HEADER_SIZE + header.compressedSize;
    if (packed > source.size) throw new InvalidFormat("the entries take more room than the archive has", at);
    const path = pathOf(header);
    const type = (withModes.includes(system) && attributes >>> 28) || S_IFREG;
    if (path.at(-1) === SLASH || type === S_IFDIR) yield { kind: "folder", path, at };
    else if (type === S_IFLNK) yield { kind: "symbolic link", path, at };
    // Any other type counts as a file. zip stores data from a pipe with the pipe's mode, and unzip makes a file of it.
    else
      yield { kind: "file", path, at, content: { size, order: at, open: () => openMember(source, header) } };
  }
}

function pathOf({ name, extra, system }: CentralHeader): Uint8Array {
  // The field has a version, the CRC of the name that it stands for, and the name in UTF-8.
  const field = extraField(extra, UNICODE_PATH_FIELD);
  const applies = field && field.length > 5 && viewOf(field).getUint32(1, true) === crc32(name);
  const path = applies ? field.subarray(5) : name;
  // Windows PowerShell writes backslashes, and unzip takes them for slashes.
  return withModes.includes(system) ? path : path.map((byte) => (byte === BACKSLASH ? SLASH : byte));
}

function openMember(source: Source, header: CentralHeader): ReturnType<ContainerMember["open"]> {
  const { at, flags, method, crc, size, compressedSize, localHeaderAt, name } = header;
  const what = `the member ${quote(utf8Text(name))}`;
  if (flags & ENCRYPTED || (method !== STORED && method !== DEFLATED)) {
    const cause =
      flags & ENCRYPTED ? "is encrypted" : `is compressed with method ${method}, and only deflate is read`;
    throw failure("unsupported", `${what} ${cause}; unpack it, and measure the file`, { offset: at });
  }
  const local = viewAt(source, localHeaderAt, LOCAL_HEADER_SIZE, "a local header", at);
  const nameAt = localHeaderAt + LOCAL_HEADER_SIZE;
  const agrees =
    local.getUint32(0, true) === LOCAL_HEADER &&
    local.getUint16(8, true) === method &&
    sameBytes(name, bytesAt(source, nameAt, local.getUint16(26, true), "a name", localHeaderAt));
  if (!agrees)
    throw new InvalidFormat(
      `the local header of ${what} disagrees with the central directory`,
      localHeaderAt,
    );
  const { offset } = within(
    source,
    nameAt + name.length + local.getUint16(28, true),
    compressedSize,
    what,
    at,
  );

  const wrongSize = (): Error =>
    new InvalidFormat(`${what} does not have the ${size} bytes that its header claims`, at);
  if (method === STORED && size !== compressedSize) throw wrongSize();
  const packed = slice(source, offset, compressedSize);
  return {
    source: method === STORED ? packed : inflated(packed, offset, size, wrongSize),
    checksums: [{ algorithm: "crc32", value: crc.toString(16).padStart(8, "0"), what: "its CRC-32", at }],
  };
}

function inflated(packed: Source, origin: number, size: number, wrongSize: () => Error): Source {
  const stream = inflatingStream(packed, "deflate", origin);
  return {
    size,
    sequential: true,
    readInto(target, offset) {
      if (stream.read(target, offset) < target.length) throw wrongSize();
      if (offset + target.length === size && packed.size > 0 && stream.read(new Uint8Array(1), size) > 0)
        throw wrongSize();
    },
  };
}
