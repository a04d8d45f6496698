import { concat, latin1Bytes, viewOf } from "../../core/bytes.js";
import {
  certificateTable,
  type PeHeaders,
  type PeSection,
  peSections,
  readCoffHeader,
  readHeaders,
  SECTION_HEADER_SIZE,
} from "../pe.js";
import { boundedOverlap, bufferSource, InvalidFormat, unlessInvalid } from "../source.js";

const NAME = ".sbom";
/** Initialised data that may be read. */
const CHARACTERISTICS = 0x40000040;
const LARGEST_ALIGNMENT = 0x10000;

/** Offsets from the PE signature, in the optional header, and in a section's header. */
const Coff = { sectionCount: 6, symbolTable: 12 } as const;
const Optional = { initialisedSize: 8, sectionAlignment: 32, fileAlignment: 36, imageSize: 56 } as const;
const Section = { virtualSize: 8, address: 12, rawSize: 16, rawAt: 20, characteristics: 36 } as const;

/** The `.sbom` sections of a program. The list is empty for a file that is not PE, or is damaged. */
export function sbomSectionsOf(program: Uint8Array): PeSection[] {
  const source = bufferSource(program);
  const named = (): PeSection[] =>
    peSections(source, readCoffHeader(source)).filter(({ name }) => name === NAME);
  return unlessInvalid(() => boundedOverlap(source, named(), "the sections", 0)) ?? [];
}

/** The size in the file of a program's `.sbom` section, with its padding. The program must have that section. */
export function sbomRawSize(program: Uint8Array): number {
  const source = bufferSource(program);
  const layout = { program, headers: readHeaders(source), sections: peSections(source) };
  return rawSizeOf(
    layout,
    layout.sections.findIndex(({ name }) => name === NAME),
  );
}

/** A copy of a program whose `.sbom` section has this content. No other section moves. */
export function withSbomSection(program: Uint8Array, content: Uint8Array): Uint8Array {
  const source = bufferSource(program);
  const headers = readHeaders(source);
  if (certificateTable(source, headers).length > 0) {
    throw new InvalidFormat(
      "this program is signed, and a new section would break its signature; add the section before signing",
      headers.certificateEntryAt ?? 0,
    );
  }
  const sections = peSections(source);
  const index = sections.findIndex(({ name }) => name === NAME);
  if (sections.findLastIndex(({ name }) => name === NAME) !== index)
    throw new InvalidFormat(`this program has several ${NAME} sections; remove them`, headers.sectionTableAt);
  const layout = { program, headers, sections };
  const result = index < 0 ? appended(layout, content) : replaced(layout, index, content);
  viewOf(result).setUint32(headers.checksumAt, 0, true);
  viewOf(result).setUint32(headers.checksumAt, checksum(result), true);
  return result;
}

interface Layout {
  readonly program: Uint8Array;
  readonly headers: PeHeaders;
  readonly sections: readonly PeSection[];
}

function wordAt({ program }: Layout, at: number): number {
  return viewOf(program).getUint32(at, true);
}

function headerAt({ headers }: Layout, index: number): number {
  return headers.sectionTableAt + index * SECTION_HEADER_SIZE;
}

function rawSizeOf(layout: Layout, index: number): number {
  return wordAt(layout, headerAt(layout, index) + Section.rawSize);
}

function aligned(layout: Layout, size: number, field: number): number {
  const at = layout.headers.optionalAt + field;
  const alignment = wordAt(layout, at);
  if (alignment === 0 || (field === Optional.fileAlignment && alignment > LARGEST_ALIGNMENT))
    throw new InvalidFormat(`${alignment} is no usable alignment; link the program again`, at);
  return Math.ceil(size / alignment) * alignment;
}

/** Where the sections before `count` end, in the file and in memory. */
function endsOf(layout: Layout, count: number): { file: number; memory: number } {
  const ends = { file: layout.headers.size, memory: layout.headers.size };
  for (const [index, { offset, virtualAddress, virtualSize }] of layout.sections.slice(0, count).entries()) {
    ends.file = Math.max(ends.file, offset + rawSizeOf(layout, index));
    ends.memory = Math.max(ends.memory, virtualAddress + (virtualSize || rawSizeOf(layout, index)));
  }
  return ends;
}

function appended(layout: Layout, content: Uint8Array): Uint8Array {
  const { program, headers, sections } = layout;
  const at = headerAt(layout, sections.length);
  const room = sections.reduce((least, { offset }) => Math.min(least, offset || least), headers.size);
  if (at + SECTION_HEADER_SIZE > room || program.subarray(at, at + SECTION_HEADER_SIZE).some(Boolean)) {
    const fix = `link the program with a ${NAME} section of zeros, which is then filled`;
    throw new InvalidFormat(`the headers have no room for another section; ${fix}`, at);
  }
  const ends = endsOf(layout, sections.length);
  const memory = Math.max(ends.memory, wordAt(layout, headers.optionalAt + Optional.imageSize));
  const address = aligned(layout, memory, Optional.sectionAlignment);
  const result = withLastSection(layout, sections.length, content, address, ends.file);
  result.set(latin1Bytes(NAME), at);
  viewOf(result).setUint32(at + Section.characteristics, CHARACTERISTICS, true);
  viewOf(result).setUint16(headers.coffAt + Coff.sectionCount, sections.length + 1, true);
  return result;
}

/**
 * Replaces a section's content. Only the last section can grow, since the code refers to the addresses of later ones.
 */
function replaced(layout: Layout, index: number, content: Uint8Array): Uint8Array {
  const { program, sections } = layout;
  const { offset, virtualAddress } = sections[index] as PeSection;
  const [before, rawSize] = [endsOf(layout, index), rawSizeOf(layout, index)];
  if (index === sections.length - 1 && virtualAddress >= before.memory && (!rawSize || offset >= before.file))
    return withLastSection(layout, index, content, virtualAddress, before.file);
  const room = sections.reduce(
    (least, other) =>
      other.virtualAddress > virtualAddress ? Math.min(least, other.virtualAddress - virtualAddress) : least,
    rawSize,
  );
  if (content.length > room) {
    const message = `the ${NAME} section has room for ${room} bytes, and the tags need ${content.length}; link the program with a larger one`;
    throw new InvalidFormat(message, headerAt(layout, index));
  }
  const result = Uint8Array.from(program);
  result.fill(0, offset, offset + rawSize).set(content, offset);
  // A smaller size would leave a gap in memory, which some loaders refuse.
  const sizeAt = headerAt(layout, index) + Section.virtualSize;
  const pages = (size: number): number => aligned(layout, size, Optional.sectionAlignment);
  if (pages(content.length) >= pages(wordAt(layout, sizeAt)))
    viewOf(result).setUint32(sizeAt, content.length, true);
  return result;
}

/**
 * Writes the last section directly after the others, since Authenticode expects no gap. A symbol table moves behind it.
 */
function withLastSection(
  layout: Layout,
  index: number,
  content: Uint8Array,
  address: number,
  start: number,
): Uint8Array {
  const { program, headers, sections } = layout;
  const end = endsOf(layout, sections.length).file;
  const symbolsAt = wordAt(layout, headers.coffAt + Coff.symbolTable);
  if (program.subarray(end, symbolsAt >= end ? symbolsAt : undefined).some(Boolean))
    throw new InvalidFormat(
      "this program has data behind its sections, which cannot be moved; strip it first",
      end,
    );
  const rawAt = aligned(layout, start, Optional.fileAlignment);
  const rawSize = aligned(layout, content.length, Optional.fileAlignment);
  const imageSize = aligned(layout, address + content.length, Optional.sectionAlignment);
  if (imageSize >= 2 ** 32)
    throw new InvalidFormat("the program would be larger than 4 GiB in memory", headers.optionalAt);
  const data = new Uint8Array(rawAt - start + rawSize);
  data.set(content, rawAt - start);
  const result = concat([program.subarray(0, start), data, program.subarray(end)]);

  const set = (at: number, value: number): void => viewOf(result).setUint32(at, value, true);
  const [header, dataSizeAt] = [headerAt(layout, index), headers.optionalAt + Optional.initialisedSize];
  set(dataSizeAt, Math.max(0, wordAt(layout, dataSizeAt) - rawSizeOf(layout, index)) + rawSize);
  set(headers.optionalAt + Optional.imageSize, imageSize);
  set(header + Section.virtualSize, content.length);
  set(header + Section.address, address);
  set(header + Section.rawSize, rawSize);
  set(header + Section.rawAt, rawAt);
  if (symbolsAt >= end) set(headers.coffAt + Coff.symbolTable, symbolsAt + result.length - program.length);
  return result;
}

/** The sum of the 16-bit words with their carries folded in, plus the length. */
function checksum(program: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < program.length; at += 2) {
    sum += (program[at] as number) + ((program[at + 1] ?? 0) << 8);
    sum = (sum & 0xffff) + (sum >>> 16);
  }
  return sum + program.length;
}
