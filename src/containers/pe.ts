import type { Image } from "./image.js";
import { E_LFANEW, PE_SIGNATURE } from "./kind.js";
import { signedDigests } from "./pe/authenticode.js";
import { boundedOverlap, bytesAt, type Extent, InvalidFormat, type Source, within } from "./source.js";

/** With the signature before it. */
const COFF_HEADER_SIZE = 24;
const SECTION_HEADER_SIZE = 40;
const SIZE_OF_HEADERS = 60;
const CHECKSUM = 64;
const CERTIFICATE_TABLE = 4;

/** Where the data directories start in the optional header, for the magic of PE32 and of PE32+. */
const directoriesAt = new Map<number, number>([
  [0x10b, 96],
  [0x20b, 112],
]);

interface Headers {
  readonly size: number;
  readonly checksumAt: number;
  /** Missing where there are too few data directories to have one. */
  readonly certificateEntryAt?: number;
  readonly sectionTableAt: number;
  readonly sectionCount: number;
}

/** The ranges are those of "Calculating the PE Image Hash" in the Authenticode specification. */
export function readPe(source: Source): Image {
  const headers = readHeaders(source);
  const certificates = certificateTable(source, headers);
  const sections = sectionData(source, headers);

  // What follows the sections starts at the count of bytes so far, even where gaps put their end elsewhere.
  const hashed = sections.reduce((sum, { length }) => sum + length, headers.size);
  const trailing = source.size - certificates.length - hashed;
  if (trailing < 0 && hashed < source.size) {
    throw new InvalidFormat("the certificate table overlaps the sections", headers.certificateEntryAt ?? 0);
  }
  return {
    ordinary: [
      ...headerData(headers),
      ...sections,
      ...(trailing > 0 ? [{ offset: hashed, length: trailing }] : []),
    ],
    storedDigests: () => signedDigests(source, certificates),
  };
}

function readHeaders(source: Source): Headers {
  const coffAt = bytesAt(source, E_LFANEW, 4, "the MS-DOS header").readUInt32LE(0);
  const coff = bytesAt(source, coffAt, COFF_HEADER_SIZE, "the COFF header", E_LFANEW);
  if (coff.readUInt32LE(0) !== PE_SIGNATURE) throw new InvalidFormat("the PE signature is missing", coffAt);

  const at = coffAt + COFF_HEADER_SIZE;
  const optional = bytesAt(source, at, coff.readUInt16LE(20), "the optional header", coffAt + 20);
  const directories = optional.length >= 2 ? directoriesAt.get(optional.readUInt16LE(0)) : undefined;
  if (!directories || optional.length < directories) {
    throw new InvalidFormat("the optional header is that of neither PE32 nor PE32+", at);
  }
  const hasEntry = optional.readUInt32LE(directories - 4) > CERTIFICATE_TABLE;
  const entry = directories + 8 * CERTIFICATE_TABLE;
  if (hasEntry && entry + 8 > optional.length) {
    throw new InvalidFormat("the data directories do not fit in the optional header", at + directories - 4);
  }
  const size = optional.readUInt32LE(SIZE_OF_HEADERS);
  within(source, 0, size, "the headers", at + SIZE_OF_HEADERS);
  const sectionTableAt = at + optional.length;
  if (size < sectionTableAt) {
    throw new InvalidFormat("SizeOfHeaders ends inside the optional header", at + SIZE_OF_HEADERS);
  }
  return {
    size,
    checksumAt: at + CHECKSUM,
    certificateEntryAt: hasEntry ? at + entry : undefined,
    sectionTableAt,
    sectionCount: coff.readUInt16LE(6),
  };
}

/** The headers without the two fields that signing changes. */
function headerData({ size, checksumAt, certificateEntryAt: entry }: Headers): Extent[] {
  const between = (offset: number, end: number): Extent => ({ offset, length: end - offset });
  return [
    between(0, checksumAt),
    between(checksumAt + 4, entry ?? size),
    ...(entry === undefined ? [] : [between(entry + 8, size)]),
  ];
}

function certificateTable(source: Source, { certificateEntryAt: at }: Headers): Required<Extent> {
  const entry = at === undefined ? Buffer.alloc(8) : bytesAt(source, at, 8, "the data directories");
  const length = entry.readUInt32LE(4);
  return within(source, length && entry.readUInt32LE(0), length, "the certificate table", at);
}

function sectionData(source: Source, { sectionTableAt, sectionCount }: Headers): Extent[] {
  const table = bytesAt(source, sectionTableAt, sectionCount * SECTION_HEADER_SIZE, "the section table");
  const sections: Required<Extent>[] = [];
  for (let index = 0; index < sectionCount; index++) {
    const at = index * SECTION_HEADER_SIZE;
    const [length, offset] = [table.readUInt32LE(at + 16), table.readUInt32LE(at + 20)];
    if (length > 0)
      sections.push(within(source, offset, length, `section ${index + 1}`, sectionTableAt + at));
  }
  sections.sort((a, b) => a.offset - b.offset);
  return boundedOverlap(source, sections, "the sections", sectionTableAt);
}
