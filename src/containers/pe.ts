import { utf8Text, viewOf } from "../core/bytes.js";
import type { Container, Image } from "./container.js";
import { signedDigests } from "./pe/authenticode.js";
import { slice } from "./placed.js";
import {
  boundedOverlap,
  bytesAt,
  type Extent,
  HEAD_SIZE,
  InvalidFormat,
  type Source,
  untilNul,
  viewAt,
  within,
} from "./source.js";

const PE_SIGNATURE = 0x4550;
/** Where the MS-DOS header has the offset of the PE signature. */
const E_LFANEW = 0x3c;
const SYMBOL_SIZE = 18;
const LONGEST_NAME = 256;
/** The size of the COFF header, with the PE signature before it. */
const COFF_HEADER_SIZE = 24;
export const SECTION_HEADER_SIZE = 40;
const SIZE_OF_HEADERS = 60;
const CHECKSUM = 64;
const CERTIFICATE_TABLE = 4;

/** Where the data directories start in the optional header, for the magic of PE32 and of PE32+. */
const directoriesAt = new Map<number, number>([
  [0x10b, 96],
  [0x20b, 112],
]);

interface CoffHeader {
  readonly coffAt: number;
  readonly optionalAt: number;
  readonly sectionTableAt: number;
  readonly sectionCount: number;
  /** Missing where the file has no symbol table, which the string table follows. */
  readonly stringTableAt?: number;
}

export interface PeHeaders extends CoffHeader {
  readonly size: number;
  readonly checksumAt: number;
  /** Missing where there are too few data directories to have one. */
  readonly certificateEntryAt?: number;
}

export interface PeSection {
  readonly name: string;
  /** PointerToRawData. */
  readonly offset: number;
  /** The bytes of content in the file: SizeOfRawData, without the padding after VirtualSize. */
  readonly length: number;
  /** Its size in memory, where zeros follow the content. */
  readonly virtualSize: number;
  readonly virtualAddress: number;
}

export const pe: Container<"pe"> = {
  name: "pe",
  description: "a PE file",
  recognises: (head) => head[0] === 0x4d && head[1] === 0x5a && hasSignature(head.subarray(0, HEAD_SIZE)),
  program: { way: "authenticode", read: readPe },
  members: (source) =>
    boundedOverlap(source, peSections(source), "the sections", 0).map(
      ({ name, offset, length, virtualAddress }) => ({
        name,
        offset,
        size: length,
        address: BigInt(virtualAddress),
        order: offset,
        open: () => ({ source: slice(source, offset, length) }),
      }),
    ),
};

function hasSignature(head: Uint8Array): boolean {
  if (head.length < E_LFANEW + 4) return false;
  const view = viewOf(head);
  const signature = view.getUint32(E_LFANEW, true);
  if (signature + 4 <= head.length) return view.getUint32(signature, true) === PE_SIGNATURE;
  // The signature is beyond the head: the stub is long, or the file is cut short. A zero byte rules out text that
  // starts with "MZ".
  return head.subarray(0, E_LFANEW + 4).includes(0);
}

/** In the order of the section table. A name may occur more than once. */
export function peSections(source: Source, coff: CoffHeader = readHeaders(source)): PeSection[] {
  const { sectionTableAt, sectionCount, stringTableAt } = coff;
  return Array.from({ length: sectionCount }, (_, index) => {
    const at = sectionTableAt + index * SECTION_HEADER_SIZE;
    const header = bytesAt(source, at, SECTION_HEADER_SIZE, "the section table");
    const word = (field: number): number => viewOf(header).getUint32(field, true);
    const [virtualSize, rawSize] = [word(8), word(16)];
    const { offset } = within(source, rawSize && word(20), rawSize, `section ${index + 1}`, at);
    return {
      name: sectionName(source, header.subarray(0, 8), stringTableAt),
      offset,
      length: Math.min(virtualSize || rawSize, rawSize),
      virtualSize,
      virtualAddress: word(12),
    };
  });
}

/** A name of more than eight bytes is a slash and an offset into the string table. */
function sectionName(source: Source, field: Uint8Array, stringTableAt: number | undefined): string {
  const name = utf8Text(untilNul(field));
  if (!stringTableAt || !/^\/\d+$/.test(name)) return name;
  const at = stringTableAt + Number(name.slice(1));
  if (at >= source.size) return name;
  return utf8Text(untilNul(bytesAt(source, at, Math.min(LONGEST_NAME, source.size - at), "a name")));
}

/** The ranges are those of "Calculating the PE Image Hash" in the Authenticode specification. */
function readPe(source: Source): Image {
  const headers = readHeaders(source);
  const certificates = certificateTable(source, headers);
  const sections = sectionData(source, headers);

  // Authenticode hashes the trailing data from the offset that equals the bytes hashed so far, even if sections have
  // gaps.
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

/** Reads enough to find the sections. It works even if the optional header is missing or broken. */
export function readCoffHeader(source: Source): CoffHeader {
  const coffAt = viewAt(source, E_LFANEW, 4, "the MS-DOS header").getUint32(0, true);
  const coff = viewAt(source, coffAt, COFF_HEADER_SIZE, "the COFF header", E_LFANEW);
  if (coff.getUint32(0, true) !== PE_SIGNATURE)
    throw new InvalidFormat("the PE signature is missing", coffAt);
  const symbolsAt = coff.getUint32(12, true);
  return {
    coffAt,
    optionalAt: coffAt + COFF_HEADER_SIZE,
    sectionTableAt: coffAt + COFF_HEADER_SIZE + coff.getUint16(20, true),
    sectionCount: coff.getUint16(6, true),
    stringTableAt: symbolsAt ? symbolsAt + SYMBOL_SIZE * coff.getUint32(16, true) : undefined,
  };
}

export function readHeaders(source: Source): PeHeaders {
  const coff = readCoffHeader(source);
  const { coffAt, optionalAt: at, sectionTableAt } = coff;
  const optional = viewAt(source, at, sectionTableAt - at, "the optional header", coffAt + 20);
  const directories = optional.byteLength >= 2 ? directoriesAt.get(optional.getUint16(0, true)) : undefined;
  if (!directories || optional.byteLength < directories) {
    throw new InvalidFormat("the optional header is that of neither PE32 nor PE32+", at);
  }
  const hasEntry = optional.getUint32(directories - 4, true) > CERTIFICATE_TABLE;
  const entry = directories + 8 * CERTIFICATE_TABLE;
  if (hasEntry && entry + 8 > optional.byteLength) {
    throw new InvalidFormat("the data directories do not fit in the optional header", at + directories - 4);
  }
  const size = optional.getUint32(SIZE_OF_HEADERS, true);
  within(source, 0, size, "the headers", at + SIZE_OF_HEADERS);
  if (size < sectionTableAt) {
    throw new InvalidFormat("SizeOfHeaders ends inside the optional header", at + SIZE_OF_HEADERS);
  }
  return { ...coff, size, checksumAt: at + CHECKSUM, certificateEntryAt: hasEntry ? at + entry : undefined };
}

/** The headers without the two fields that signing changes. */
function headerData({ size, checksumAt, certificateEntryAt: entry }: PeHeaders): Extent[] {
  const between = (offset: number, end: number): Extent => ({ offset, length: end - offset });
  return [
    between(0, checksumAt),
    between(checksumAt + 4, entry ?? size),
    ...(entry === undefined ? [] : [between(entry + 8, size)]),
  ];
}

export function certificateTable(source: Source, { certificateEntryAt: at }: PeHeaders): Required<Extent> {
  const entry = at === undefined ? viewOf(new Uint8Array(8)) : viewAt(source, at, 8, "the data directories");
  const length = entry.getUint32(4, true);
  return within(source, length && entry.getUint32(0, true), length, "the certificate table", at);
}

function sectionData(source: Source, { sectionTableAt, sectionCount }: PeHeaders): Extent[] {
  const table = viewAt(source, sectionTableAt, sectionCount * SECTION_HEADER_SIZE, "the section table");
  const sections: Required<Extent>[] = [];
  for (let index = 0; index < sectionCount; index++) {
    const at = index * SECTION_HEADER_SIZE;
    const [length, offset] = [table.getUint32(at + 16, true), table.getUint32(at + 20, true)];
    if (length > 0)
      sections.push(within(source, offset, length, `section ${index + 1}`, sectionTableAt + at));
  }
  sections.sort((a, b) => a.offset - b.offset);
  return boundedOverlap(source, sections, "the sections", sectionTableAt);
}
