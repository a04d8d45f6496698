import { viewOf } from "../../core/bytes.js";
import { bytesAt, type Extent, InvalidFormat, type Literal, type Source, viewAt, within } from "../source.js";

export const [PT_NULL, PT_LOAD, PT_NOTE, PT_TLS] = [0, 1, 4, 7];
export const [SHT_NULL, SHT_NOTE, SHT_NOBITS] = [0, 7, 8];
const PN_XNUM = 0xffff;
/** Extended numbering allows 2^32 entries, and each one takes memory here. */
const MOST_ENTRIES = 1 << 19;

/** What program headers and section headers have in common. */
export interface ElfPart {
  readonly type: number;
  readonly offset: number;
  /** Its length in the file. */
  readonly length: number;
  readonly address: bigint;
  readonly alignment: number;
  /** Where its header is. */
  readonly at: number;
}

export interface ElfSegment extends ElfPart {
  readonly physicalAddress: bigint;
  readonly memorySize: bigint;
}

export interface ElfSection extends ElfPart {
  readonly flags: number;
  readonly info: number;
}

export interface ElfHeader {
  readonly little: boolean;
  /**
   * The bytes that describe the section table: e_shoff, then e_shentsize to e_shstrndx, then the table itself, which
   * Go's linker puts inside a segment.
   */
  sectionTableParts(): Required<Extent>[];
  /** The bytes that a segment's p_offset and p_filesz would have with these values, and where they are in the file. */
  placeOf(segment: ElfSegment, offset: number, length: number): Required<Literal>[];
  segments(): ElfSegment[];
  sections(): ElfSection[];
}

/** Each field's offset in ELFCLASS32, then in ELFCLASS64. */
type Field = readonly [number, number];

interface Fields {
  half(field: Field): number;
  word(field: Field): number;
  /** A field as wide as the class. */
  address(field: Field): bigint;
  /** The same, as a number. Only values beyond the size of any file are rounded. */
  size(field: Field): number;
}

export function readElfHeader(source: Source): ElfHeader {
  const [, , , , elfClass, encoding] = bytesAt(source, 0, 16, "the ELF header");
  if (elfClass !== 1 && elfClass !== 2) throw new InvalidFormat("the class is neither 32 nor 64 bits", 4);
  if (encoding !== 1 && encoding !== 2) throw new InvalidFormat("the byte order is unknown", 5);
  const [wide, little] = [elfClass === 2, encoding === 1];
  const pick = (field: Field): number => field[wide ? 1 : 0];

  function fieldsAt(offset: number, length: number): Fields {
    const view = viewAt(source, offset, length, "a header");
    const word = (field: Field): number => view.getUint32(pick(field), little);
    const address = (field: Field): bigint =>
      wide ? view.getBigUint64(pick(field), little) : BigInt(word(field));
    const half = (field: Field): number => view.getUint16(pick(field), little);
    return { half, word, address, size: (field) => Number(address(field)) };
  }
  const header = fieldsAt(0, pick([52, 64]));

  function table<T>(kind: TableKind<T>, count: number): T[] {
    const [start, size] = [header.size(kind.offset), pick(kind.entrySize)];
    if (count === 0 || start === 0) return [];
    if (header.half(kind.declaredSize) !== size) {
      throw new InvalidFormat(
        `the entries of ${kind.name} are not ${size} bytes long`,
        pick(kind.declaredSize),
      );
    }
    within(source, start, count * size, kind.name, pick(kind.offset));
    if (count > MOST_ENTRIES) throw new InvalidFormat(`${kind.name} has ${count} entries`, start);
    return Array.from({ length: count }, (_, index) => {
      const at = start + index * size;
      return kind.entry(fieldsAt(at, size), at);
    });
  }

  // A count that does not fit in the header is in the first section header.
  const first = (): ElfSection | undefined => table(sectionTable, 1)[0];
  const sectionCount = (): number => header.half([48, 60]) || (first()?.length ?? 0);
  const written = (offset: number, value: number): Required<Literal> => {
    const all = new Uint8Array(8);
    viewOf(all).setBigUint64(0, BigInt.asUintN(64, BigInt(value)), true);
    const bytes = all.subarray(0, pick([4, 8]));
    return { offset, length: bytes.length, bytes: little ? bytes : bytes.reverse() };
  };
  const segmentCount = header.half([44, 56]);
  return {
    little,
    sectionTableParts: () => [
      { offset: pick(sectionTable.offset), length: pick([4, 8]) },
      { offset: pick(sectionTable.declaredSize), length: 6 },
      {
        offset: header.size(sectionTable.offset),
        length: header.size(sectionTable.offset) && sectionCount() * pick(sectionTable.entrySize),
      },
    ],
    placeOf: ({ at }, offset, length) => [
      written(at + pick([4, 8]), offset),
      written(at + pick([16, 32]), length),
    ],
    segments: () => table(programTable, (segmentCount === PN_XNUM && first()?.info) || segmentCount),
    sections: () => table(sectionTable, sectionCount()),
  };
}

interface TableKind<T> {
  readonly name: string;
  readonly offset: Field;
  readonly declaredSize: Field;
  readonly entrySize: Field;
  entry(fields: Fields, at: number): T;
}

const programTable: TableKind<ElfSegment> = {
  name: "the program header table",
  offset: [28, 32],
  declaredSize: [42, 54],
  entrySize: [32, 56],
  entry: ({ word, address, size }, at) => ({
    type: word([0, 0]),
    offset: size([4, 8]),
    address: address([8, 16]),
    physicalAddress: address([12, 24]),
    length: size([16, 32]),
    memorySize: address([20, 40]),
    alignment: size([28, 48]),
    at,
  }),
};

const sectionTable: TableKind<ElfSection> = {
  name: "the section header table",
  offset: [32, 40],
  declaredSize: [46, 58],
  entrySize: [40, 64],
  entry: ({ word, address, size }, at) => ({
    type: word([4, 4]),
    flags: Number(BigInt.asUintN(32, address([8, 8]))),
    address: address([12, 16]),
    offset: size([16, 24]),
    length: size([20, 32]),
    info: word([28, 44]),
    alignment: size([32, 48]),
    at,
  }),
};
